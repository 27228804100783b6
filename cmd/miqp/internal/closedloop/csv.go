package closedloop

import (
	"encoding/csv"
	"io"
	"strconv"

	"github.com/miqp/miqp/mpc"
)

type column struct {
	name string
	cell func(mpc.Sample) string
}

func numberColumn(name string, value func(mpc.Sample) float64) column {
	return column{name, func(s mpc.Sample) string { return string(appendNumber(nil, value(s), "")) }}
}

// WriteCSV writes a header and a row a step. What is unknown is left empty.
func (t *Trace) WriteCSV(w io.Writer) error {
	columns := append(t.plantColumns(), solverColumns()...)
	out, row := csv.NewWriter(w), make([]string, len(columns))
	for i, c := range columns {
		row[i] = c.name
	}
	_ = out.Write(row) // the writer keeps its first error
	for _, s := range t.Samples {
		for i, c := range columns {
			row[i] = c.cell(s)
		}
		_ = out.Write(row)
	}
	out.Flush()
	return out.Error()
}

// plantColumns cannot clash: a plant's names are distinct, have no dot, and are never "step" or "time".
func (t *Trace) plantColumns() []column {
	p := t.Plant
	columns := []column{{"step", func(s mpc.Sample) string { return strconv.Itoa(s.Step) }}}
	if p.SampleTime > 0 {
		columns = append(columns, column{"time", func(s mpc.Sample) string {
			return strconv.FormatFloat(float64(s.Step)*p.SampleTime, 'g', 15, 64)
		}})
	}
	for _, c := range t.courses() {
		columns = append(columns, numberColumn(c.Name, func(s mpc.Sample) float64 { return c.value(s.Step) }))
		if c.reference != nil {
			columns = append(columns, numberColumn(c.Name+".reference", func(s mpc.Sample) float64 { return c.reference(s.Step) }))
		}
		if c.estimate != nil {
			columns = append(columns, numberColumn(c.Name+".estimate", func(s mpc.Sample) float64 { return c.estimate(s.Step) }))
		}
	}
	for i, m := range p.Measurements {
		columns = append(columns, numberColumn(m.Name+".reading", func(s mpc.Sample) float64 { return s.Measurement[i] }))
	}
	for i, sw := range p.Switches {
		columns = append(columns, column{sw.Name, func(s mpc.Sample) string {
			if s.Modes == nil {
				return ""
			}
			return sw.Modes[s.Modes[i]].Name
		}})
	}
	return columns
}

func solverColumns() []column {
	return []column{
		{"solve.status", func(s mpc.Sample) string { return s.Plan.Status.String() }},
		{"solve.fallback", func(s mpc.Sample) string { return strconv.FormatBool(fellBack(s) || s.Plan.Safe) }},
		numberColumn("solve.objective", func(s mpc.Sample) float64 { return s.Plan.Objective }),
		numberColumn("solve.gap", func(s mpc.Sample) float64 { return s.Plan.Gap }),
		{"solve.nodes", func(s mpc.Sample) string { return strconv.FormatInt(s.Plan.Stats.Nodes, 10) }},
		numberColumn("solve.seconds", func(s mpc.Sample) float64 { return s.Plan.Stats.Elapsed.Seconds() }),
	}
}
