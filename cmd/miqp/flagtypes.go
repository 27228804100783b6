package main

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/miqp/miqp/bnb"
)

// timeSpan is a flag that takes a Go duration or, as other solvers do, a bare number of seconds.
type timeSpan time.Duration

func (*timeSpan) Type() string { return "TIME" }

func (t *timeSpan) String() string {
	if *t == 0 {
		return "0"
	}
	return time.Duration(*t).String()
}

func (t *timeSpan) Set(text string) error {
	span, err := time.ParseDuration(text)
	if seconds, bare := strconv.ParseFloat(strings.TrimSuffix(text, "s"), 64); bare == nil && seconds >= 0 {
		const century = 100 * 365 * 24 * time.Hour
		// Rounding up keeps a tiny limit from becoming zero, which means none.
		span, err = time.Duration(math.Ceil(min(seconds*1e9, float64(century)))), nil
	}
	if err != nil || span < 0 {
		return errors.New("want a time such as 500ms, 10s or 2m")
	}
	*t = timeSpan(span)
	return nil
}

// byteSize is a flag that takes a number of bytes with an optional unit.
type byteSize int64

var byteUnits = map[string]float64{
	"": 1, "b": 1, "kb": 1e3, "mb": 1e6, "gb": 1e9, "tb": 1e12,
	"k": 1 << 10, "m": 1 << 20, "g": 1 << 30, "t": 1 << 40,
	"kib": 1 << 10, "mib": 1 << 20, "gib": 1 << 30, "tib": 1 << 40,
}

func (*byteSize) Type() string { return "SIZE" }

func (b *byteSize) String() string { return fmt.Sprintf("%gGiB", float64(*b)/(1<<30)) }

func (b *byteSize) Set(text string) error {
	digits := strings.TrimRightFunc(text, unicode.IsLetter)
	count, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	size := count * byteUnits[strings.ToLower(text[len(digits):])]
	if err != nil || !(size >= 1 && size < math.MaxInt64) {
		return errors.New("want a positive size such as 500MB or 2GiB")
	}
	*b = byteSize(size)
	return nil
}

// engineName is the name of an engine.
type engineName bnb.Engine

func (e *engineName) Type() string   { return "auto|dense|sparse" }
func (e *engineName) String() string { return bnb.Engine(*e).String() }

func (e *engineName) Set(text string) error {
	for _, engine := range []bnb.Engine{bnb.Automatic, bnb.Dense, bnb.Sparse} {
		if text == engine.String() {
			*e = engineName(engine)
			return nil
		}
	}
	return errors.New("want auto, dense or sparse")
}
