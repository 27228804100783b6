package front

import (
	"fmt"
	"iter"
	"strings"
)

// Exchange sets items, runs if asked to, and fills report, unless that is empty, with the last run's results.
// It is for Python, where each call costs microseconds, and is no part of miqp.h.
//
// A report is a summary and then the arrays, in the order of the object's appendReport; _results.py takes it apart.
// It may stop short of its appendix, which holds what most runs lack.
func (h Handle) Exchange(items iter.Seq2[string, []float64], run bool, report []float64) (hasAppendix bool, err error) {
	err = h.with(func(e *entry) error {
		for name, values := range items {
			if err := setItem(e.object, name, values); err != nil {
				e.object.dropNext()
				return err
			}
		}
		if run {
			if _, err := e.run(); err != nil {
				return err
			}
		}
		if len(report) == 0 {
			return nil
		}
		var filled []float64
		if filled, hasAppendix = e.object.appendReport(report[:0:len(report)]); len(filled) > len(report) {
			return fmt.Errorf("%w: the report has %d entries, and room for %d", ErrInternal, len(filled), len(report))
		}
		return nil
	})
	return hasAppendix, err
}

// setItem also takes "omit.A" and the like, after "dynamics.A": the stages at which the plant's own matrix applies.
func setItem(o object, name string, values []float64) error {
	part, omits := strings.CutPrefix(name, "omit.")
	c, isController := o.(*controller)
	if !omits || !isController {
		return o.set(name, values)
	}
	c.next.dynamics.omit(part, values)
	return nil
}
