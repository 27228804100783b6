package closedloop

import (
	"bytes"
	"encoding/json"
	"math"
	"strconv"

	"github.com/miqp/miqp/mpc"
)

// AppendJSON appends s as one line. It allocates nothing, so that printing causes no collection during a later step.
// The names need no escaping: mpc.New accepts only letters, digits and underscores.
func AppendJSON(b []byte, p *mpc.Plant, s mpc.Sample) []byte {
	b = strconv.AppendInt(append(b, `{"step":`...), int64(s.Step), 10)
	b = appendSignals(append(b, `,"state":`...), p.States, s.State)
	if s.Measurement != nil {
		b = append(b, `,"measurement":`...)
		for i, reading := range s.Measurement {
			b = appendNumber(appendKey(b, i, p.Measurements[i].Name), reading, "null")
		}
		b = append(b, '}')
	}
	b = appendSignals(append(b, `,"input":`...), p.Inputs, s.Plan.Input)
	if s.Plan.Safe {
		b = append(b, `,"safe":true`...)
	}
	if fellBack(s) {
		b = appendSignals(append(b, `,"fallback_input":`...), p.Inputs, s.Input)
	}
	if len(p.Auxiliaries) > 0 {
		b = appendSignals(append(b, `,"auxiliary":`...), p.Auxiliaries, s.Auxiliaries)
	}
	if len(p.Outputs) > 0 {
		b = appendSignals(append(b, `,"output":`...), p.Outputs, s.Outputs)
	}
	if len(p.Switches) > 0 {
		b = appendModes(append(b, `,"mode":`...), p.Switches, s.Modes)
	}
	b = appendEstimates(b, p, s)
	b = appendText(append(b, `,"status":`...), s.Plan.Status.String())
	b = appendNumber(append(b, `,"objective":`...), s.Plan.Objective, "null")
	b = appendNumber(append(b, `,"bound":`...), s.Plan.Bound, "null")
	b = appendNumber(append(b, `,"gap":`...), s.Plan.Gap, "null")
	b = strconv.AppendInt(append(b, `,"nodes":`...), s.Plan.Stats.Nodes, 10)
	b = strconv.AppendInt(append(b, `,"iterations":`...), s.Plan.Stats.Iterations, 10)
	b = appendNumber(append(b, `,"solve_seconds":`...), s.Plan.Stats.Elapsed.Seconds(), "null")
	return append(b, "}\n"...)
}

func appendText(b []byte, text string) []byte { return append(append(append(b, '"'), text...), '"') }

func appendNumber(b []byte, v float64, unknown string) []byte {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return append(b, unknown...)
	}
	return strconv.AppendFloat(b, v, 'g', -1, 64)
}

// appendKey begins member i of an object.
func appendKey(b []byte, i int, key string) []byte {
	return append(appendText(append(b, "{,"[min(i, 1)]), key), ':')
}

func appendSignals(b []byte, signals []mpc.Signal, values []float64) []byte {
	if values == nil {
		return append(b, "null"...)
	}
	for i, v := range values {
		b = appendNumber(appendKey(b, i, signals[i].Name), v, "null")
	}
	return append(b, '}')
}

// appendEstimates has the states too if the step was given a measurement.
func appendEstimates(b []byte, p *mpc.Plant, s mpc.Sample) []byte {
	count := 0
	add := func(name string, value float64) {
		if count == 0 {
			b = append(b, `,"estimate":`...)
		}
		b = appendNumber(appendKey(b, count, name), value, "null")
		count++
	}
	for i := 0; i < len(p.States) && s.Measurement != nil; i++ {
		add(p.States[i].Name, s.Plan.State[i])
	}
	for i, d := range p.Disturbances {
		if d.Estimate != 0 && s.Plan.Disturbances != nil {
			add(d.Name, s.Plan.Disturbances[0][i])
		}
	}
	if count > 0 {
		b = append(b, '}')
	}
	return b
}

// AppendClash adds the key "clash" to a line that [AppendJSON] has just ended.
func AppendClash(line []byte, clash mpc.Clash) []byte {
	type limit struct {
		Field  string `json:"field"`
		Line   int    `json:"line"`
		Text   string `json:"text"`
		Stages []int  `json:"stages"`
	}
	limits := []limit{}
	for _, l := range clash.Limits {
		limits = append(limits, limit(l))
	}
	text := bytes.NewBuffer(append(bytes.TrimSuffix(line, []byte("}\n")), `,"clash":`...))
	encoder := json.NewEncoder(text)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(map[string]any{"irreducible": clash.Irreducible, "limits": limits}) // these types always encode
	return append(bytes.TrimSuffix(text.Bytes(), []byte("\n")), "}\n"...)
}

func appendModes(b []byte, switches []mpc.Switch, modes []int) []byte {
	if modes == nil {
		return append(b, "null"...)
	}
	for i, m := range modes {
		b = appendText(appendKey(b, i, switches[i].Name), switches[i].Modes[m].Name)
	}
	return append(b, '}')
}
