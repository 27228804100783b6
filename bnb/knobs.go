package bnb

import (
	"fmt"
	"os"
	"strconv"
)

func knob(name string, value float64) float64 {
	if v, err := strconv.ParseFloat(os.Getenv(name), 64); err == nil {
		return v
	}
	return value
}

var (
	knobPlunge      = knob("PLUNGE", 0.25)
	knobShort       = int(knob("SHORT", 8))
	knobCutFirst    = knob("CUTFIRST", 0)
	knobRowLook     = knob("ROWLOOK", 1)
	knobClause      = int(knob("CLAUSE", 0))
	knobSquare      = knob("SQUARE", 0)
	knobPseudo      = knob("PSEUDO", 1)
	knobOverall     = knob("OVERALL", 1)
	knobWeight      = knob("WEIGHT", 0.5)
	knobReliable    = knob("RELIABLE", 0)
	knobProbe       = int(knob("PROBE", 20))
	knobStrongAfter = knob("AFTER", 0)
	knobTree        = knob("TREE", 1)
	knobHeur        = knob("HEUR", 0.05)
	knobTighten     = knob("TIGHTEN", 1)
)

func debugf(format string, args ...any) {
	if os.Getenv("DEBUG") != "" {
		fmt.Fprintf(os.Stderr, format+"\n", args...)
	}
}
