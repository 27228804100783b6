// Package sol reads and writes solutions: a variable's name and its value on each line.
//
// It writes Gurobi's .sol form, which SCIP reads too. It also reads the solution files of SCIP, HiGHS, CBC,
// CPLEX and MIPLIB, and the line that "miqp solve --json" prints. Errors and warnings are those of package format.
package sol

import (
	"io"
	"math"
	"os"
	"strings"

	public "github.com/miqp/miqp/format/internal/diag"
	"github.com/miqp/miqp/internal/text/diag"
	"github.com/miqp/miqp/internal/text/number"
	"github.com/miqp/miqp/internal/text/source"
	"github.com/miqp/miqp/model"
)

// Solution is what a file says of a point.
type Solution struct {
	// X is indexed by model.Var, and is NaN where the file gives no value. SCIP, CBC and MIPLIB
	// leave zeros out, so in a file with one of their headers a missing value is 0.
	X []float64
	// Objective is the value that the file claims, or NaN.
	Objective float64
}

// ReadFile is [Read] from the file at path.
func ReadFile(path string, m *model.Model) (Solution, []public.Warning, error) {
	file, err := os.Open(path)
	if err != nil {
		return Solution{}, nil, err
	}
	defer func() { _ = file.Close() }() // nothing was written
	s, warnings, err := Read(file, m)
	return s, warnings, public.InFile(path, warnings, err)
}

// Read reads values for the variables of m. A name that m lacks gets a warning,
// but a file that gives values only to such names is refused.
func Read(r io.Reader, m *model.Model) (Solution, []public.Warning, error) {
	return public.Result(read(r, m))
}

func read(r io.Reader, m *model.Model) (Solution, []diag.Warning, error) {
	if err := checkModel(m); err != nil {
		return Solution{}, nil, err
	}
	text, err := source.Load(r)
	if err != nil {
		return Solution{}, nil, err
	}
	p := newReader(m)
	switch start := strings.TrimSpace(text.Content); {
	case start == "":
		err = diag.Syntax(0, "the file is empty")
	case strings.HasPrefix(start, "<?xml"), strings.HasPrefix(start, "<CPLEX"):
		err = p.readXML(text.Content)
	case strings.HasPrefix(start, "{") && strings.HasPrefix(strings.TrimSpace(start[1:]), `"`):
		err = p.readJSON(text.Content)
	default:
		err = p.readLines(text.Plain())
	}
	if err == nil {
		err = p.finish()
	}
	if err != nil {
		return Solution{}, nil, err
	}
	return p.Solution, p.List(text.Warnings), nil
}

type reader struct {
	Solution
	diag.Warnings
	byName     map[string]int
	given      []bool
	line       int
	matched    bool
	stranger   string // a name that the model lacks
	omitsZeros bool
	dialect    dialect
}

func newReader(m *model.Model) *reader {
	n := len(m.Variables)
	p := &reader{Solution: Solution{make([]float64, n), math.NaN()}, byName: make(map[string]int, n), given: make([]bool, n)}
	for j := range n {
		p.X[j], p.byName[m.VarName(model.Var(j))] = math.NaN(), j
	}
	return p
}

func (p *reader) knows(name string) bool {
	_, ok := p.byName[name]
	return ok
}

// set records a value. SCIP writes "unknown" for one that it leaves open.
func (p *reader) set(name, text string) (err error) {
	value := math.NaN()
	if !strings.EqualFold(text, "unknown") {
		value, err = number.Finite(p.line, text)
		if err != nil {
			return err
		}
	}
	j, known := p.byName[name]
	switch {
	case !known:
		p.stranger = name
		p.Add(p.line, "the model has no variable %q; its value is ignored", name)
	case p.given[j] && p.X[j] != value:
		return diag.Syntax(p.line, "%q gets two values, %v and %v", name, p.X[j], value)
	default:
		p.X[j], p.given[j], p.matched = value, true, true
	}
	return nil
}

func (p *reader) finish() error {
	if p.stranger != "" && !p.matched {
		return diag.Syntax(0, "none of the file's names, such as %q, is a variable of the model", p.stranger)
	}
	for j, given := range p.given {
		if !given && p.omitsZeros {
			p.X[j] = 0
		}
	}
	return nil
}
