package front

import (
	"fmt"
	"iter"
)

// Exchange sets items, runs if asked to, and fills report, unless that is empty, with the last run's results.
// It is for Python, where each call costs microseconds, and is no part of miqp.h.
//
// A report is a summary and then the arrays, in the order of the object's appendReport; _results.py takes it apart.
// It may stop short of its appendix, which holds what most runs lack.
func (h Handle) Exchange(items iter.Seq2[string, []float64], run bool, report []float64) (hasAppendix bool, err error) {
	err = h.with(func(e *entry) error {
		for name, values := range items {
			if err := e.object.set(name, values); err != nil {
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
