package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/cmd/miqp/internal/closedloop"
	"github.com/miqp/miqp/internal/atomicfile"
	"github.com/miqp/miqp/mpc"
)

// stepPrinter writes what is asked for at each step.
type stepPrinter struct {
	*mpcSimulateFlags
	controller  *mpc.Controller
	described   *mpc.Plant
	steps, text io.Writer
	line        []byte
}

func (p *stepPrinter) print(ctx context.Context, s mpc.Sample) (err error) {
	if s.Step == 0 {
		fmt.Fprint(p.text, closedloop.Order(p.described))
	}
	if p.json {
		p.line = closedloop.AppendJSON(p.line[:0], p.described, s)
	}
	if p.explain && s.Plan.Status == bnb.Infeasible {
		clash, err := p.controller.Explain(ctx)
		if err != nil {
			return err
		}
		fmt.Fprintf(p.text, "step %d has no plan, because these cannot all hold:\n", s.Step)
		for line := range strings.Lines(clash.String()) {
			fmt.Fprint(p.text, "  ", line)
		}
		if p.json {
			p.line = closedloop.AppendClash(p.line, clash)
		}
	}
	if p.json {
		_, err = p.steps.Write(p.line)
	}
	return err
}

func (f *mpcSimulateFlags) save(trace *closedloop.Trace, chosen map[string]bool) error {
	var csvErr, plotErr error
	if f.csv != "" && len(trace.Samples) > 0 {
		csvErr = atomicfile.Write(f.csv, trace.WriteCSV)
	}
	switch {
	case f.plot == "" || len(trace.Samples) == 0:
	case len(trace.Planes) > 0:
		plotErr = trace.SaveView(f.plot)
	default:
		plotErr = trace.SavePlot(f.plot, chosen, f.options.Deadline)
	}
	return errors.Join(csvErr, plotErr)
}
