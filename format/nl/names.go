package nl

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/miqp/miqp/internal/text/source"
	"github.com/miqp/miqp/model"
)

// giveNames names the variables and rows before anything is read, so that a refusal can use the modeller's own words.
func (p *parser) giveNames(path string) {
	var columns, rows []string
	if stub, ok := strings.CutSuffix(path, ".nl"); ok && p.hasNames {
		columns, rows = p.readNames(stub+".col", p.variables), p.readNames(stub+".row", p.constraints+p.objectives)
	}
	for j := range p.Variables {
		if columns != nil {
			p.Variables[j].Name = columns[j]
		}
		p.Variables[j].Name = p.VarName(model.Var(j))
	}
	for i := range p.Rows {
		if rows != nil {
			p.Rows[i].Name = rows[i]
		}
		p.Rows[i].Name = p.RowName(i)
	}
	p.objectiveName = "the objective"
	if len(rows) > p.constraints {
		p.objectiveName = fmt.Sprintf("objective %q", rows[p.constraints])
	}
}

// readNames returns a name for each line of a file, or nil if it is missing or belongs to another model.
func (p *parser) readNames(path string, count int) []string {
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer func() { _ = file.Close() }() // nothing was written
	text, err := source.Load(file)
	if err != nil {
		p.Add(0, "the names in %s are not used: %v", path, err)
		return nil
	}
	var names []string
	for line := range strings.Lines(text.Content) {
		if name := strings.TrimSpace(line); name != "" && len(names) <= count {
			names = append(names, name)
		}
	}
	if len(names) != count || len(slices.Compact(slices.Sorted(slices.Values(names)))) != count {
		p.Add(0, "%s does not have the %d different names that the model needs, and is not used", path, count)
		return nil
	}
	return names
}
