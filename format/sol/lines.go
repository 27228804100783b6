package sol

import (
	"strconv"
	"strings"

	"github.com/miqp/miqp/internal/text/diag"
	"github.com/miqp/miqp/internal/text/number"
	"github.com/miqp/miqp/internal/text/source"
)

// dialect says how the lines from here on are to be read.
type dialect int

const (
	pairs        dialect = iota // name and value
	highsHead                   // before "# Columns"
	highsColumns                // pairs, up to the next comment
	highsTail                   // rows, duals and the basis
	cbcColumns                  // index, name, value and reduced cost
)

func (p *reader) readLines(content string) error {
	for line := range strings.Lines(content) {
		p.line++
		line = strings.TrimSpace(line)
		if line == "" {
			continue
		}
		if err := p.readLine(line); err != nil {
			return err
		}
	}
	if p.dialect == highsHead {
		return diag.Syntax(0, "HiGHS wrote no values into this file")
	}
	return nil
}

func (p *reader) readLine(line string) error {
	switch p.dialect {
	case highsHead:
		p.readObjective(line, "Objective ")
		if strings.HasPrefix(line, "# Columns") {
			// A negative count marks HiGHS's sparse style.
			p.dialect, p.omitsZeros = highsColumns, strings.Contains(line, "-")
		}
		return nil
	case highsColumns:
		if strings.HasPrefix(line, "# ") {
			p.dialect = highsTail
			return nil
		}
		if p.omitsZeros {
			line, _ = cutLastWord(line) // the index
		}
	case highsTail:
		return nil
	case cbcColumns:
		fields := source.AppendFields(nil, strings.TrimPrefix(line, "**"), 5)
		if len(fields) != 4 {
			return diag.Syntax(p.line, "expected an index, a name, a value and a reduced cost, found %q", line)
		}
		return p.set(fields[1], fields[2])
	case pairs:
	}
	return p.readPair(line)
}

func (p *reader) readPair(line string) error {
	if p.readObjective(line, "# Objective value =") {
		return nil
	}
	name, value := cutLastWord(line)
	if strings.HasPrefix(value, "(obj:") { // SCIP adds the cost
		name, value = cutLastWord(name)
	}
	if unquoted, err := strconv.Unquote(name); err == nil && name[0] == '"' && (p.knows(unquoted) || !p.knows(name)) {
		return p.set(unquoted, value)
	}
	if !p.knows(name) {
		if skip, err := p.readHeader(line); skip {
			return err
		}
	}
	// Otherwise "x 1 000" would give a value to an unknown "x 1", and leave x open.
	if head, _ := cutLastWord(name); name == "" || !p.knows(name) && p.knows(head) {
		return diag.Syntax(p.line, "expected a name and a value, found %q", line)
	}
	return p.set(name, value)
}

// readHeader reports whether the line is a comment or some solver's header.
func (p *reader) readHeader(line string) (bool, error) {
	_, cbcObjective, isCBC := strings.Cut(line, " - objective value ")
	switch {
	case strings.HasPrefix(line, "#"), strings.HasPrefix(line, "solution status:"):
	case line == "no solution available", line == "=infeas=":
		return true, diag.Syntax(p.line, "the file says that there is no solution")
	case p.readObjective(line, "objective value:"), p.readObjective(line, "=obj="):
		p.omitsZeros = true
	case line == "Model status":
		p.dialect = highsHead
	case isCBC:
		p.readObjective(cbcObjective, "")
		p.dialect, p.omitsZeros = cbcColumns, true
	default:
		return false, nil
	}
	return true, nil
}

// readObjective reports whether the line is the prefix and a number, which it takes as the objective.
func (p *reader) readObjective(line, prefix string) bool {
	text, found := strings.CutPrefix(line, prefix)
	if !found || p.knows(prefix) {
		return false
	}
	value, ok := number.Parse(strings.TrimSpace(text))
	if ok {
		p.Objective = value
	}
	return ok
}

func cutLastWord(line string) (head, last string) {
	k := strings.LastIndexAny(line, " \t")
	return strings.TrimSpace(line[:k+1]), line[k+1:]
}
