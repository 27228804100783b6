package bnb

import (
	"github.com/miqp/miqp/internal/proof"
	"github.com/miqp/miqp/internal/search/cuts"
)

// Eager makes workers, heuristics, tightening and brief checks start at once, so that small problems exercise them.
func Eager(options Options) Options {
	options.eager = true
	return options
}

// Audited makes a solve fail, with ErrInternal, at the first step that excludes a feasible point of its model.
func Audited(options Options, audit *proof.Audit) Options {
	options.audit = audit
	return options
}

// WithoutCuts leaves some classes of cuts out of a sparse root.
func WithoutCuts(options Options, classes cuts.Class) Options {
	options.unusedCuts = classes
	return options
}

// SetAudit is Audited for the next solve. Nil removes the audit.
func (s *Solver) SetAudit(audit *proof.Audit) { s.options.audit = audit }

// Inherited reports whether the last solve ended on a reshaping that was found before an edit.
func (s *Solver) Inherited() bool { return s.form.Inherited }

// SetEager turns [Eager] on or off for the next solves.
func (s *Solver) SetEager(eager bool) { s.options.eager = eager }

// SetHostAllowance stands in for the host's limits on memory, until the function that it returns is called.
func SetHostAllowance(bytes int64) (restore func()) {
	actual := hostAllowance
	hostAllowance = func() int64 { return bytes }
	return func() { hostAllowance = actual }
}
