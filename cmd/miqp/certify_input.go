package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/miqp/miqp/cmd/miqp/internal/parametric"
	"github.com/miqp/miqp/cmd/miqp/internal/sliceplot"
	"github.com/miqp/miqp/format"
	"github.com/miqp/miqp/internal/text/diag"
	"github.com/miqp/miqp/internal/text/source"
	"github.com/miqp/miqp/mpc"
)

const maxCertifyBytes = 64 << 20

// isPlant looks for the key "states" or "dynamics", in YAML or JSON.
func isPlant(text string) bool {
	for _, key := range []string{"states", "dynamics"} {
		for before, after, found := strings.Cut(text, key); found; before, after, found = strings.Cut(after, key) {
			before = strings.TrimRight(before, " \t\"'")
			startsEntry := before == "" || strings.IndexByte("\n{,", before[len(before)-1]) >= 0
			if startsEntry && strings.HasPrefix(strings.TrimLeft(after, "\"' \t\r\n"), ":") {
				return true
			}
		}
	}
	return false
}

// load tells a parametric QP from a plant by the content. For a plant it sets the box, and returns no QP if that is discrete.
func (f *certifyFlags) load(cmd *cobra.Command, path string) (*parametric.Problem, error) {
	name := displayName(path)
	text, err := readCertifyInput(cmd.InOrStdin(), path)
	if refusal, ok := errors.AsType[*diag.Error](err); ok {
		refusal.File = name
	}
	if err != nil {
		return nil, err
	}
	if isPlant(text.Plain()) {
		return f.loadPlant(cmd, text, name)
	}
	if !strings.HasPrefix(strings.TrimSpace(text.Content), "{") {
		if m, _, err := format.Read(text, name); err == nil {
			return nil, fmt.Errorf("%s: %w", name, cmp.Or(parametric.CheckContinuous(m), parametric.ErrNoParameters))
		}
		return nil, fmt.Errorf("%s is neither a parametric QP in JSON, nor a plant with states", name)
	}
	if f.ranges != nil || f.horizon != 0 {
		return nil, usageError(cmd, "--range and --horizon apply to a plant, but %s is a parametric QP", name)
	}
	problem, warnings, err := parametric.Read(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	for _, warning := range warnings {
		warning.File = name
		printWarnings(cmd.ErrOrStderr(), warning.String())
	}
	return problem, nil
}

func readCertifyInput(input io.Reader, path string) (*source.Text, error) {
	if path != stdinPath {
		file, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		defer func() { _ = file.Close() }() // nothing was written
		input = file
	}
	return source.LoadAtMost(input, maxCertifyBytes)
}

func (f *certifyFlags) loadPlant(cmd *cobra.Command, text *source.Text, name string) (*parametric.Problem, error) {
	ranges, err := parseRanges(f.ranges)
	if err != nil {
		return nil, usageError(cmd, "--range %v", err)
	}
	plant, err := mpc.Read(text, name)
	if err != nil {
		return nil, err
	}
	printWarnings(cmd.ErrOrStderr(), plant.Warnings()...)
	if f.horizon > 0 {
		plant.Horizon, plant.ControlHorizon = f.horizon, min(plant.ControlHorizon, f.horizon)
	}
	f.box, err = parametric.BoxOf(plant, ranges)
	if errors.Is(err, parametric.ErrNoRange) {
		return nil, usageError(cmd, "%v, as --range NAME=LOW:HIGH", err)
	}
	if err != nil || f.box.Discrete {
		return nil, err
	}
	return f.box.Problem()
}

// parseRanges reads settings of the form NAME=LOW:HIGH or NAME=VALUE.
func parseRanges(settings []string) (map[string]parametric.Range, error) {
	ranges := map[string]parametric.Range{}
	for _, setting := range settings {
		cut := strings.LastIndexByte(setting, '=')
		name := setting[:max(cut, 0)]
		low, high, interval := strings.Cut(setting[cut+1:], ":")
		if !interval {
			high = low
		}
		lower, lowErr := strconv.ParseFloat(low, 64)
		upper, highErr := strconv.ParseFloat(high, 64)
		switch _, repeated := ranges[name]; {
		case name == "" || lowErr != nil || highErr != nil || !isFinite(lower) || !isFinite(upper):
			return nil, fmt.Errorf("%q is not a name, \"=\", and a finite number or two joined by \":\"", setting)
		case lower > upper:
			return nil, fmt.Errorf("%q is empty", setting)
		case repeated:
			return nil, fmt.Errorf("names %q twice", name)
		}
		ranges[name] = parametric.Range{Lower: lower, Upper: upper}
	}
	return ranges, nil
}

// certifySlice is the plane that the user asked for, before the witness is known.
type certifySlice struct {
	names []string
	axes  []int
	held  map[string]parametric.Range
}

func (f *certifyFlags) slice(cmd *cobra.Command, p *parametric.Problem) (s certifySlice, err error) {
	if f.plot == "" {
		return s, nil
	}
	s.names = p.ParameterNames
	var varying []string
	for k, name := range s.names {
		if r := rangeOf(p, k); r.Lower != r.Upper {
			varying = append(varying, name)
		}
	}
	axes := f.axes
	if axes == nil {
		axes = varying[:min(2, len(varying))]
	}
	if len(axes) != 2 || axes[0] == axes[1] || !slices.Contains(varying, axes[0]) || !slices.Contains(varying, axes[1]) {
		return s, usageError(cmd, "a slice needs two axes from the parameters that vary, which are %q", varying)
	}
	s.axes = []int{slices.Index(s.names, axes[0]), slices.Index(s.names, axes[1])}
	s.held, err = parseRanges(f.through)
	if err != nil {
		return s, usageError(cmd, "--at %v", err)
	}
	for name, held := range s.held {
		k := slices.Index(s.names, name)
		if k < 0 || slices.Contains(s.axes, k) {
			return s, usageError(cmd, "--at names %q, which is not a parameter off the axes", name)
		}
		if r := rangeOf(p, k); held.Lower != held.Upper || held.Lower < r.Lower || held.Lower > r.Upper {
			return s, usageError(cmd, "--at must give %q one value from %v to %v", name, r.Lower, r.Upper)
		}
	}
	return s, nil
}

func rangeOf(p *parametric.Problem, k int) parametric.Range {
	r := parametric.Range{Lower: math.Inf(-1), Upper: math.Inf(1)}
	if p.Parameters.Lower != nil {
		r.Lower = p.Parameters.Lower[k]
	}
	if p.Parameters.Upper != nil {
		r.Upper = p.Parameters.Upper[k]
	}
	return r
}

func (s certifySlice) plane(witness []float64) sliceplot.Plane {
	through := slices.Clone(witness)
	for name, held := range s.held {
		through[slices.Index(s.names, name)] = held.Lower
	}
	return sliceplot.Plane{Names: s.names, X: s.axes[0], Y: s.axes[1], Through: through}
}
