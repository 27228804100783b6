package bnb

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"time"

	"github.com/miqp/miqp/heuristics"
	"github.com/miqp/miqp/internal/capacity"
	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/proof"
	"github.com/miqp/miqp/internal/reformulate"
	"github.com/miqp/miqp/internal/search/cuts"
	"github.com/miqp/miqp/internal/tolerance"
)

// The errors of this package wrap one of these, or model.ErrInvalid.
var (
	ErrNonconvex = reformulate.ErrNonconvex
	ErrTooLarge  = engine.ErrTooLarge
	ErrOptions   = errors.New("invalid options")
	ErrCallback  = errors.New("callback panicked")
	ErrInternal  = errors.New("internal error") // a fault of the solver itself, and not of its input
)

// The largest model that the solver takes: 250,000 variables and 750,000 rows. Later versions may raise them.
const (
	MaxVariables = capacity.MaxVariables
	MaxRows      = capacity.MaxRows
)

// NoGap is a value for Options.Gap or Options.AbsGap that asks for no gap beyond rounding error.
const NoGap = 1e-300

const (
	defaultGap         = tolerance.DefaultGap
	defaultAbsGap      = tolerance.DefaultAbsGap
	defaultMemoryLimit = 1 << 30
	maxThreads         = 256
)

// Technique is a set of the solver's techniques. Disabling one changes the time, never the answer.
type Technique uint32

// The techniques that can be disabled, to measure what each is worth.
const (
	EarlyCut    Technique = 1 << iota // stopping a node once the bound (18) passes the cutoff
	FactorReuse                       // starting a node from its parent's factorisation
	Presolve                          // eliminating equalities and binaries that only turn rows on and off, and fixing variables at the root
	Propagation                       // tightening integers' bounds at each node
	Heuristics                        // the built-in ones
	Conflicts                         // learning from closed nodes
	Tightening                        // reshaping the objective, and restarting a large tree on a stronger relaxation
	Cuts                              // probing and cutting planes at the root, on the sparse engine
)

// Options controls a solve. The zero value gives good defaults.
type Options struct {
	// Threads is the most workers to use. Zero means one for each core.
	// The second and later ones start only once the tree is worth it.
	Threads int
	// TimeLimit and NodeLimit stop a solve. Zero means no limit.
	TimeLimit time.Duration
	NodeLimit int64
	// A point is optimal once no other can be better by more than AbsGap, or by Gap times its objective.
	// Zero means 1e-6 for Gap and 1e-9 for AbsGap. See [NoGap].
	Gap, AbsGap float64
	// MemoryLimit is the budget for open nodes, in bytes. Zero means 1 GiB. It is lowered to fit the limits of
	// the process or its container. As it nears, the search
	// sheds saved factorisations, then goes depth first, and at last stops.
	MemoryLimit int64
	// Deterministic makes a run with several threads repeatable, unless it is stopped by the clock.
	// A run with one thread always is.
	Deterministic bool
	// Start suggests a point, indexed by model.Var. NaN leaves an entry open. A poor start does no harm.
	Start []float64
	// Heuristics are run beside the built-in ones.
	Heuristics []heuristics.Heuristic
	// Progress is called for each new best point, and about every ProgressInterval (zero means a second).
	// Calls never overlap, and the search waits for them. A model with nothing discrete has no search, and gets none.
	Progress         func(Progress)
	ProgressInterval time.Duration
	// Log, if set, is told in a sentence what presolve has done, which engine runs, how each stage moves the root's
	// bound, and who has found each point. The wording may change. Calls never overlap with each other or with Progress.
	Log func(line string)
	// FixedDuals asks for Result.RowDuals and ReducedCosts of a model with integers. They are those of the QP that is
	// left when every discrete choice is fixed as in Result.X, which costs one more solve within the same time limit.
	// [Solve] gives them unasked if the bounds fix every integer.
	FixedDuals bool
	// NoDuals leaves them out for every model, which saves a tenth of a small warm solve.
	NoDuals bool
	// Engine overrides the choice of engine, which is otherwise made from the model's structure.
	Engine Engine
	// Disable turns techniques off.
	Disable Technique

	excursion *excursion // set in the search of a neighbourhood

	// Only tests set these.
	eager      bool // start workers, heuristics, tightening and brief checks at once
	audit      *proof.Audit
	unusedCuts cuts.Class
}

// threshold returns the effort at which a costly technique starts.
func (o *Options) threshold(effort int64) int64 {
	if o.eager {
		return 1
	}
	return effort
}

func (o *Options) uses(t Technique) bool { return o.Disable&t == 0 }

func badOption(name string, value any) error {
	return fmt.Errorf("%w: %s is %v", ErrOptions, name, value)
}

// resolve validates the options and fills in the defaults.
func (o *Options) resolve() error {
	switch {
	case o.Threads < 0:
		return badOption("Threads", o.Threads)
	case o.TimeLimit < 0:
		return badOption("TimeLimit", o.TimeLimit)
	case o.NodeLimit < 0:
		return badOption("NodeLimit", o.NodeLimit)
	case !(o.Gap >= 0) || math.IsInf(o.Gap, 1):
		return badOption("Gap", o.Gap)
	case !(o.AbsGap >= 0) || math.IsInf(o.AbsGap, 1):
		return badOption("AbsGap", o.AbsGap)
	case o.MemoryLimit < 0:
		return badOption("MemoryLimit", o.MemoryLimit)
	case o.Engine > Sparse:
		return badOption("Engine", int(o.Engine))
	case o.ProgressInterval < 0:
		return badOption("ProgressInterval", o.ProgressInterval)
	}
	for i, h := range o.Heuristics {
		if h == nil {
			return badOption(fmt.Sprintf("Heuristics[%d]", i), h)
		}
	}
	if o.Threads == 0 {
		o.Threads = runtime.GOMAXPROCS(0)
	}
	o.Threads = min(o.Threads, maxThreads)
	setDefault(&o.Gap, defaultGap)
	setDefault(&o.AbsGap, defaultAbsGap)
	setDefault(&o.NodeLimit, math.MaxInt64)
	setDefault(&o.MemoryLimit, defaultMemoryLimit)
	setDefault(&o.ProgressInterval, time.Second)
	return nil
}

func setDefault[T ~int64 | ~float64](field *T, value T) {
	if *field == 0 {
		*field = value
	}
}

func checkStart(start []float64, variables int) error {
	if start != nil && len(start) != variables {
		return fmt.Errorf("%w: Start has %d entries for %d variables", ErrOptions, len(start), variables)
	}
	for j, v := range start {
		if math.IsInf(v, 0) {
			return badOption(fmt.Sprintf("Start[%d]", j), v)
		}
	}
	return nil
}
