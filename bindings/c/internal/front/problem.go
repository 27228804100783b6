package front

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/format"
	"github.com/miqp/miqp/model"
)

// problem is a model with its options and last result.
//
// Its first solve is that of the command line, whose presolve may rely on all the data and which heeds
// the time limit from the start. Only a second solve, or prepare, pays for a solver that lasts.
type problem struct {
	model   *model.Model // its costs, bounds and kinds may lag behind vectors
	vectors vectors
	options bnb.Options
	start   []float64 // for the next solve only
	lasting *lasting  // nil until it is needed, and after a change that it cannot follow
	solved  bool
	observe func(bnb.Progress) // may be nil

	variableNames, rowNames []string // made on first need
	warnings                []string // of the last call to read or solve
	result                  bnb.Result
	outcome                 outcome
}

// New returns a problem with a zero objective, zero rows and no bounds.
func New(variables, rows uint) (Handle, error) {
	if variables > bnb.MaxVariables || rows > bnb.MaxRows {
		return 0, fmt.Errorf("%w: it has %d variables and %d rows, and the limits are %d and %d",
			bnb.ErrTooLarge, variables, rows, bnb.MaxVariables, bnb.MaxRows)
	}
	m := &model.Model{Variables: make([]model.Variable, variables), Rows: make([]model.Row, rows)}
	// The solver's messages then count from 0, as the caller does.
	for j := range m.Variables {
		m.Variables[j] = model.Variable{Name: "x[" + strconv.Itoa(j) + "]", Lower: math.Inf(-1), Upper: math.Inf(1)}
	}
	for i := range m.Rows {
		m.Rows[i] = model.Row{Name: "A[" + strconv.Itoa(i) + "]", Lower: math.Inf(-1), Upper: math.Inf(1)}
	}
	return register(&problem{model: m, vectors: vectorsOf(m)}), nil
}

// Read returns the problem in a model file.
func Read(path string) (Handle, error) {
	m, warnings, err := format.ReadFile(path)
	if err != nil {
		return 0, err
	}
	p := &problem{model: m, vectors: vectorsOf(m)}
	p.vectors.rowLower.given = true
	for _, w := range warnings {
		p.warnings = append(p.warnings, w.String())
	}
	return register(p), nil
}

func (p *problem) set(name string, values []float64) error {
	if v := p.vectors.named(name); v != nil {
		return v.set(name, values)
	}
	switch name {
	case "H":
		return p.setProducts(denseProducts(len(p.model.Variables), values))
	case "A":
		return p.setRows(denseMatrix(name, len(p.model.Rows), len(p.model.Variables), values))
	case "fixed_duals":
		wanted, err := flag.read(name, values, 0)
		if err == nil {
			p.options.FixedDuals = wanted == 1
		}
		return err
	case "start":
		return p.setStart(values)
	case "constant":
		constant, err := finite.read(name, values, 0)
		if err == nil {
			p.model.Constant = constant
		}
		return err
	case "maximize":
		maximize, err := flag.read(name, values, 0)
		if err == nil && p.model.Maximize != (maximize == 1) {
			p.model.Maximize, p.lasting = maximize == 1, nil
		}
		return err
	}
	return setOption(&p.options, name, values, "H, f, A, row_lower, row_upper, lower, upper, is_integer, constant, maximize, start, fixed_duals")
}

func (p *problem) setText(name, text string) error { return setWord(&p.options, name, text) }

func (p *problem) setStart(x []float64) error {
	if n := len(p.model.Variables); len(x) != 0 && len(x) != n {
		return fmt.Errorf("start has %d entries, but there are %d variables", len(x), n)
	}
	if j := slices.IndexFunc(x, func(v float64) bool { return math.IsInf(v, 0) }); j >= 0 {
		return fmt.Errorf("start[%d] is %v, but must be finite, or NaN to leave it open", j, x[j])
	}
	p.start = append(p.start[:0], x...)
	return nil
}

func (p *problem) rowsOf(matrixName string) int {
	if matrixName == "H" {
		return len(p.model.Variables)
	}
	return len(p.model.Rows)
}

func (p *problem) setSparse(name string, rows, columns uint, fetch func() (Columns, error)) error {
	if name != "H" && name != "A" {
		return fmt.Errorf("there is no matrix called %q; the matrices are H and A", name)
	}
	if m, n := p.rowsOf(name), len(p.model.Variables); rows != uint(m) || columns != uint(n) {
		return fmt.Errorf("%s is %d by %d, but must be %d by %d", name, rows, columns, m, n)
	}
	c, err := fetch()
	if err != nil {
		return err
	}
	a, err := sparseMatrix(name, int(rows), c)
	if err != nil {
		return err
	}
	if name == "H" {
		return p.setProducts(a.products())
	}
	return p.setRows(a, nil)
}

// setProducts takes what a conversion of H returns.
func (p *problem) setProducts(products []model.Product, err error) error {
	if err == nil && (p.lasting == nil || !p.lasting.takeProducts(p.model, products)) {
		p.model.Quadratic, p.lasting = products, nil
	}
	return err
}

// setRows takes what a conversion of A returns.
func (p *problem) setRows(a matrix, err error) error {
	if err == nil && (p.lasting == nil || !p.lasting.takeRows(p.model, a)) {
		p.lasting = nil
		for i, terms := range a {
			p.model.Rows[i].Terms = terms
		}
	}
	return err
}

// write writes the problem as it now stands.
func (p *problem) write(path string) error {
	p.vectors.writeTo(p.model)
	return format.WriteFile(path, p.model)
}

func (p *problem) prepare() error { return nameHessian(p.setUp()) }

func (p *problem) setUp() (err error) {
	if p.lasting != nil && p.lasting.suits(&p.options) && !p.vectors.isInteger.touched {
		return nil
	}
	p.vectors.writeTo(p.model)
	p.vectors.isInteger.touched = false
	p.lasting, err = newLasting(p.model, p.options)
	if err == nil && len(p.start) == 0 && p.solved {
		p.start = append(p.start, p.result.X...) // all that a new set-up can inherit
	}
	return err
}

func nameHessian(err error) error {
	if errors.Is(err, bnb.ErrNonconvex) {
		return fmt.Errorf("H: %w", err) //nolint:staticcheck // H is the argument's name
	}
	return err
}

func (p *problem) run(ctx context.Context) (bnb.Status, error) {
	r, err := p.solve(ctx)
	p.solved = true
	p.result, p.warnings, p.outcome = r, r.Warnings, outcome{r.Status, r.Objective, r.Bound, r.Gap, r.Stats}
	if len(p.model.Rows) > 0 && !p.vectors.rowLower.given && !p.vectors.rowUpper.given {
		p.warnings = append(slices.Clip(p.warnings), "A has no effect, because neither row_lower nor row_upper was given")
	}
	return r.Status, nameHessian(err)
}

func (p *problem) solve(ctx context.Context) (bnb.Result, error) {
	if p.solved || p.lasting != nil {
		err := p.setUp()
		if err == nil {
			return p.lasting.solve(ctx, p)
		}
		// A single solve takes some objectives that are convex only for the present bounds.
		if !errors.Is(err, bnb.ErrNonconvex) {
			return bnb.Result{}, err
		}
	}
	p.vectors.writeTo(p.model)
	options := p.options
	if len(p.start) > 0 {
		options.Start = p.start
	}
	return bnb.Solve(ctx, p.model, options)
}

// setObserver goes through p, so that a solver that lasts can change its observer.
func (p *problem) setObserver(observe func(bnb.Progress)) {
	p.observe, p.options.Progress = observe, nil
	if observe != nil {
		p.options.Progress = func(progress bnb.Progress) { p.observe(progress) }
	}
}

func (p *problem) dropNext() { p.start = p.start[:0] }

func (p *problem) reset() {
	p.solved = false
	if p.lasting != nil {
		p.lasting.solver.Reset()
	}
}

func (p *problem) appendNumbers(to []float64, name string) ([]float64, error) {
	switch name {
	case "x":
		return appendOrNaN(to, p.result.X, len(p.model.Variables)), nil
	case "reduced_costs":
		return appendOrNaN(to, p.result.ReducedCosts, len(p.model.Variables)), nil
	case "row_duals":
		return appendOrNaN(to, p.result.RowDuals, len(p.model.Rows)), nil
	case "constant":
		return append(to, p.model.Constant), nil
	case "maximize":
		return append(to, asNumber(p.model.Maximize)), nil
	}
	if v := p.vectors.named(name); v != nil {
		return append(to, v.values...), nil
	}
	return p.outcome.appendNumber(to, name)
}

func (p *problem) appendReport(to []float64) (report []float64, hasAppendix bool) {
	r, n := &p.result, len(p.model.Variables)
	to = appendOrNaN(p.outcome.appendSummary(to), r.X, n)
	if r.ReducedCosts == nil && len(p.warnings) == 0 {
		return to, false
	}
	to = appendOrNaN(appendOrNaN(to, r.ReducedCosts, n), r.RowDuals, len(p.model.Rows))
	return append(to, float64(len(p.warnings))), true
}

func (p *problem) list(name string) ([]string, bool) {
	switch name {
	case "engine":
		return []string{p.outcome.stats.Engine.String()}, true
	case "warnings":
		return p.warnings, true
	case "variable_names":
		for j := len(p.variableNames); j < len(p.model.Variables); j++ {
			p.variableNames = append(p.variableNames, p.model.VarName(model.Var(j)))
		}
		return p.variableNames, true
	case "row_names":
		for i := len(p.rowNames); i < len(p.model.Rows); i++ {
			p.rowNames = append(p.rowNames, p.model.RowName(i))
		}
		return p.rowNames, true
	}
	return nil, false
}
