package front

import (
	"fmt"
	"maps"
	"math"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/miqp/miqp/bnb"
)

// numberRule says which numbers an item takes. NaN is never one.
type numberRule struct {
	wanted      string
	least, most float64
	whole       bool
}

var (
	seconds   = numberRule{wanted: "a number of seconds, and not negative", most: math.Inf(1)}
	tolerance = numberRule{wanted: "finite, and not negative", most: math.MaxFloat64}
	limit     = numberRule{wanted: "a whole number from 1, or infinite", least: 1, most: math.Inf(1), whole: true}
	count     = numberRule{wanted: "a whole number from 0", most: math.MaxInt32, whole: true}
	flag      = numberRule{wanted: "0 or 1", most: 1, whole: true}
	finite    = numberRule{wanted: "finite", least: -math.MaxFloat64, most: math.MaxFloat64}
)

func (r *numberRule) allows(v float64) bool {
	return v >= r.least && v <= r.most && (!r.whole || v == math.Floor(v))
}

// read returns the one number of values, or standard if there is none.
func (r *numberRule) read(name string, values []float64, standard float64) (float64, error) {
	switch {
	case len(values) == 0:
		return standard, nil
	case len(values) > 1:
		return 0, fmt.Errorf("%s takes one number, not %d", name, len(values))
	case !r.allows(values[0]):
		return 0, fmt.Errorf("%s is %v, but must be %s", name, values[0], r.wanted)
	}
	return values[0], nil
}

// option is a field of bnb.Options. In Go zero asks for the default; here it means what it says.
type option struct {
	rule  numberRule
	store func(*bnb.Options, float64) // NaN asks for the default
}

var solverOptions = map[string]option{
	"time_limit":    {seconds, func(o *bnb.Options, v float64) { o.TimeLimit = duration(v) }},
	"node_limit":    {limit, func(o *bnb.Options, v float64) { o.NodeLimit = whole(v) }},
	"memory_limit":  {limit, func(o *bnb.Options, v float64) { o.MemoryLimit = whole(v) }},
	"gap":           {tolerance, func(o *bnb.Options, v float64) { o.Gap = gap(v) }},
	"abs_gap":       {tolerance, func(o *bnb.Options, v float64) { o.AbsGap = gap(v) }},
	"threads":       {count, func(o *bnb.Options, v float64) { o.Threads = threads(v) }},
	"deterministic": {flag, func(o *bnb.Options, v float64) { o.Deterministic = v == 1 }},
}

// setOption also reports an unknown name, listing the owner's other items with the options.
func setOption(o *bnb.Options, name string, values []float64, others string) error {
	option, known := solverOptions[name]
	if !known {
		return fmt.Errorf("there is nothing called %q to set; the names are %s, %s",
			name, others, strings.Join(slices.Sorted(maps.Keys(solverOptions)), ", "))
	}
	v, err := option.rule.read(name, values, math.NaN())
	if err == nil {
		option.store(o, v)
	}
	return err
}

// duration is zero, which means no limit, for NaN and for more than a century.
func duration(seconds float64) time.Duration {
	const century = 100 * 365 * 24 * time.Hour
	if !(seconds < century.Seconds()) {
		return 0
	}
	return max(time.Duration(seconds*float64(time.Second)), time.Nanosecond)
}

func whole(v float64) int64 {
	if math.IsNaN(v) {
		return 0
	}
	return int64(min(v, 1<<60))
}

func gap(v float64) float64 {
	if math.IsNaN(v) {
		return 0
	}
	return max(v, bnb.NoGap)
}

func threads(v float64) int {
	if v == 0 {
		return runtime.GOMAXPROCS(0)
	}
	return int(whole(v))
}

// setWord sets an option whose value is a word. The empty word asks for the default.
func setWord(o *bnb.Options, name, word string) error {
	if name != "engine" {
		return fmt.Errorf("there is nothing called %q that takes a text", name)
	}
	for _, engine := range []bnb.Engine{bnb.Automatic, bnb.Dense, bnb.Sparse} {
		if word == engine.String() || word == "" {
			o.Engine = engine
			return nil
		}
	}
	return fmt.Errorf("engine is %q, but must be auto, dense or sparse", word)
}
