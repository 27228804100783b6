package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/mpc"
)

// request is a line of `miqp mpc serve`. Its keys are a contract, described in docs/serve.md.
type request struct {
	observation    mpc.Observation
	deadline       *time.Duration
	reset, explain bool
}

const requestKeys = "state, measurement, last_input, references, disturbances, history, dynamics, deadline_seconds, reset and explain"

func parseRequest(plant *mpc.Plant, line []byte) (r request, err error) {
	line = bytes.TrimSpace(bytes.TrimPrefix(line, []byte("\ufeff"))) // .NET's writers begin with a byte-order mark
	switch {
	case len(line) == 0:
		return r, errors.New("the line is empty")
	case bytes.IndexByte(line, 0) >= 0:
		return r, errors.New("the line has a zero byte, as UTF-16 does; send UTF-8")
	case !json.Valid(line):
		return r, fmt.Errorf("not one JSON object: %w", json.Unmarshal(line, new(any)))
	}
	o := &r.observation
	err = jsonValue{text: string(line)}.members(func(key string, v jsonValue) (err error) {
		switch key {
		case "state":
			o.State, err = v.signals(plant.States)
		case "measurement":
			o.Measurement, err = v.readings(plant.Measurements)
		case "last_input":
			o.LastInput, err = v.signals(plant.Inputs)
		case "references":
			o.References, err = v.seriesByName()
		case "disturbances":
			o.Disturbances, err = v.seriesByName()
		case "history":
			o.History, err = v.seriesByName()
		case "dynamics":
			o.Dynamics, err = v.dynamics(len(plant.States))
		case "deadline_seconds":
			r.deadline, err = v.duration()
		case "reset":
			r.reset, err = v.flag()
		case "explain":
			r.explain, err = v.flag()
		default:
			err = fmt.Errorf("unknown key %q; the keys are %s", key, requestKeys)
		}
		return err
	})
	switch {
	case err != nil || o.State != nil || o.Measurement != nil:
	case len(plant.Measurements) > 0:
		err = errors.New(`the key "measurement" or "state" is needed; "measurement": {} says that no sensor has a reading`)
	default:
		err = errors.New(`the key "state" is needed`)
	}
	return r, err
}

func (v jsonValue) duration() (*time.Duration, error) {
	var span timeSpan
	if v.isAbsent() {
		return nil, nil //nolint:nilnil // the deadline stays as it is
	}
	if _, err := v.number(); err != nil || span.Set(v.text) != nil {
		return nil, v.errorf("expected a number of seconds, or 0 for no deadline, not %.40s", v.text)
	}
	return new(time.Duration(span)), nil
}

// readings is like signals, but a value that is null or left out is NaN.
func (v jsonValue) readings(sensors []mpc.Measurement) ([]float64, error) {
	if v.isAbsent() {
		return nil, nil
	}
	if len(sensors) == 0 {
		return nil, v.errorf(`the plant has no measurements; give its "state"`)
	}
	names, values := make([]string, len(sensors)), slices.Repeat([]float64{math.NaN()}, len(sensors))
	for i, m := range sensors {
		names[i] = m.Name
	}
	read := func(name string, member jsonValue) (err error) {
		i := slices.Index(names, name)
		if i < 0 {
			return v.errorf("%q is not one of %s", name, strings.Join(names, ", "))
		}
		if !member.isAbsent() {
			values[i], err = member.number()
		}
		return err
	}
	if v.isObject() {
		return values, v.members(read)
	}
	items, err := v.items()
	if err == nil && len(items) != len(names) {
		err = v.errorf("%d values for %s", len(items), strings.Join(names, ", "))
	}
	for i := 0; i < len(items) && err == nil; i++ {
		err = read(names[i], items[i])
	}
	return values, err
}

// signals reads a value for every signal, by name or as a list in the plant's order.
func (v jsonValue) signals(signals []mpc.Signal) ([]float64, error) {
	if v.isAbsent() {
		return nil, nil
	}
	if !v.isObject() {
		values, err := v.numbers()
		if err == nil && len(values) != len(signals) {
			err = v.errorf("%d values for %s", len(values), signalNames(signals))
		}
		return values, err
	}
	values := slices.Repeat([]float64{math.NaN()}, len(signals))
	err := v.members(func(name string, member jsonValue) (err error) {
		i := slices.IndexFunc(signals, func(s mpc.Signal) bool { return s.Name == name })
		if i < 0 {
			return v.errorf("%q is not one of %s", name, signalNames(signals))
		}
		values[i], err = member.number()
		return err
	})
	if i := slices.IndexFunc(values, math.IsNaN); i >= 0 && err == nil {
		err = v.errorf("%q is missing", signals[i].Name)
	}
	return values, err
}

func signalNames(signals []mpc.Signal) string {
	names := make([]string, len(signals))
	for i := range signals {
		names[i] = signals[i].Name
	}
	return strings.Join(names, ", ")
}

func (v jsonValue) seriesByName() (map[string][]float64, error) {
	if v.isAbsent() {
		return nil, nil
	}
	series := map[string][]float64{}
	return series, v.members(func(name string, member jsonValue) (err error) {
		series[name], err = member.numbers()
		return err
	})
}

// dynamics reads an object for each stage.
func (v jsonValue) dynamics(states int) ([]mpc.StageDynamics, error) {
	if v.isAbsent() {
		return nil, nil
	}
	items, err := v.items()
	stages := make([]mpc.StageDynamics, len(items))
	for k := 0; k < len(items) && err == nil; k++ {
		d := &stages[k]
		matrices := map[string]*mat.Matrix{"A": &d.A, "B": &d.B, "Bz": &d.Bz, "Bd": &d.Bd}
		err = items[k].members(func(key string, member jsonValue) (err error) {
			switch {
			case key != "offset" && matrices[key] == nil:
				err = items[k].errorf("unknown key %q; the keys are A, B, Bz, Bd and offset", key)
			case member.isAbsent():
			case key == "offset":
				d.Offset, err = member.numbers()
			default:
				*matrices[key], err = member.matrix(states)
			}
			return err
		})
	}
	return stages, err
}

// matrix reads a list of rows. A flat list is a row if one row is expected, and otherwise a column, as in a plant file.
func (v jsonValue) matrix(expectedRows int) (mat.Matrix, error) {
	rows, err := v.items()
	if err != nil {
		return nil, err
	}
	if expectedRows == 1 && !rows[0].isList() {
		rows = []jsonValue{v}
	}
	var entries []float64
	for i, row := range rows {
		numbers, err := row.numbers()
		switch {
		case err != nil:
			return nil, err
		case len(numbers) == 0:
			return nil, row.errorf("the row is empty")
		case i > 0 && len(numbers)*i != len(entries):
			return nil, row.errorf("the row has %d entries, but the first has %d", len(numbers), len(entries)/i)
		}
		entries = append(entries, numbers...)
	}
	return mat.NewDense(len(rows), len(entries)/len(rows), entries), nil
}
