package bnb_test

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime/debug"
	"time"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/internal/proof"
	"github.com/miqp/miqp/internal/testkit/oracle"
	"github.com/miqp/miqp/model"
)

// patience turns a search that never ends into an honest failure. No exercise should come near it.
var patience = flag.Duration("patience", 30*time.Second, "the time limit of each solve")

var techniques = []struct {
	name string
	bit  bnb.Technique
}{
	{"EarlyCut", bnb.EarlyCut}, {"FactorReuse", bnb.FactorReuse}, {"Presolve", bnb.Presolve}, {"Propagation", bnb.Propagation},
	{"Heuristics", bnb.Heuristics}, {"Conflicts", bnb.Conflicts}, {"Tightening", bnb.Tightening}, {"Cuts", bnb.Cuts},
}

// setting is the part of the options that can be saved.
type setting struct {
	Threads                int
	Disable                bnb.Technique
	Engine                 bnb.Engine
	Eager, Deterministic   bool
	NodeLimit, MemoryLimit int64
	TimeLimit              time.Duration
	Gap                    float64
	Start                  []float64
}

func (s setting) options() bnb.Options {
	opts := bnb.Options{
		Threads: s.Threads, Disable: s.Disable, Deterministic: s.Deterministic, TimeLimit: cmp.Or(s.TimeLimit, *patience),
		NodeLimit: s.NodeLimit, MemoryLimit: s.MemoryLimit, Engine: s.Engine, Gap: s.Gap, Start: s.Start,
	}
	if s.Eager {
		return bnb.Eager(opts)
	}
	return opts
}

// expects reports whether the setting asked for a stop with this status.
func (s setting) expects(status bnb.Status) bool {
	return status == bnb.NodeLimit && s.NodeLimit > 0 || status == bnb.MemoryLimit && s.MemoryLimit > 0 ||
		status == bnb.TimeLimit && s.TimeLimit > 0
}

// exercise is all that it takes to repeat a test of the solver against the oracle.
type exercise struct {
	Model   *model.Model
	Setting setting
	// Planted, if set, is a feasible point of a bounded model. It stands in for the oracle's answer.
	Planted []float64
	// Rounds, if any, are made on one Solver, each followed by a solve.
	Rounds         [][]edit
	ShiftVariables []model.Var
	ShiftRows      []int
}

// run returns the first verdict that is not right, if there is one, and the last result.
func (ex exercise) run() (v verdict, got bnb.Result) {
	defer func() {
		if cause := recover(); cause != nil {
			v = fault("panic", "%v\n%s", cause, debug.Stack())
		}
	}()
	if len(ex.Rounds) > 0 {
		return ex.runRounds()
	}
	return ex.assess(ex.Model, func(audit *proof.Audit) (bnb.Result, error) {
		return bnb.Solve(context.Background(), ex.Model, bnb.Audited(ex.Setting.options(), audit))
	})
}

func (ex exercise) runRounds() (v verdict, got bnb.Result) {
	m := ex.Model.Clone()
	solver, err := bnb.NewSolver(m, ex.Setting.options())
	if err == nil && ex.ShiftVariables != nil {
		err = solver.SetShift(ex.ShiftVariables, ex.ShiftRows)
	}
	if err != nil {
		return refusal(err), got
	}
	for k, round := range ex.Rounds {
		for _, e := range round {
			e.onModel(m)
			if err := e.onSolver(solver); err != nil {
				return fault("refused", "round %d, %+v: %v", k, e, err), got
			}
		}
		v, got = ex.assess(m, func(audit *proof.Audit) (bnb.Result, error) {
			solver.SetAudit(audit)
			return solver.Solve(context.Background())
		})
		if v.grade != right {
			v.detail = fmt.Sprintf("round %d: %s", k, v.detail)
			break
		}
	}
	return v, got
}

// answer returns the optimum, or for a planted model a point that the optimum is no worse than.
func (ex exercise) answer(m *model.Model) (oracle.Answer, error) {
	if ex.Planted != nil {
		return oracle.Answer{Status: oracle.Optimal, Objective: m.Objective(ex.Planted), X: ex.Planted}, nil
	}
	return oracle.Solve(m)
}

// assess solves with an audit of the known optimum, so that a step which excludes it fails even if the answer survives.
func (ex exercise) assess(m *model.Model, solve func(*proof.Audit) (bnb.Result, error)) (verdict, bnb.Result) {
	exact, err := ex.answer(m)
	if err != nil {
		return verdict{undecided, "oracle", err.Error()}, bnb.Result{}
	}
	var audit *proof.Audit
	if exact.Status == oracle.Optimal {
		audit = proof.NewAudit(m, exact.X)
	}
	got, err := solve(audit)
	if err != nil {
		return refusal(err), got
	}
	v := judge(m, exact, got, cmp.Or(ex.Setting.Gap, defaultGap))
	if v.grade == honest && ex.Setting.expects(got.Status) {
		v = verdict{}
	}
	return v, got
}

func refusal(err error) verdict {
	if errors.Is(err, bnb.ErrNonconvex) {
		return fault("called-nonconvex", "%v", err)
	}
	if errors.Is(err, bnb.ErrInternal) {
		return fault("internal", "%v", err)
	}
	return fault("refused", "%v", err)
}

func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 0x9e3779b97f4a7c15)) }

func oneOf[T any](random *rand.Rand, from ...T) T { return from[random.IntN(len(from))] }

// anySetting leaves every technique on half of the time.
func anySetting(random *rand.Rand) setting {
	s := setting{Threads: oneOf(random, 1, 1, 2, 8), Eager: random.IntN(2) == 0, Deterministic: random.IntN(4) == 0}
	s.Engine = oneOf(random, bnb.Automatic, bnb.Dense, bnb.Sparse)
	for range oneOf(random, 0, 0, 0, 1, 1, 5) {
		s.Disable |= oneOf(random, techniques...).bit
	}
	return s
}

// anyStart is seldom feasible, and leaves some entries open.
func anyStart(random *rand.Rand, m *model.Model) []float64 {
	start := make([]float64, len(m.Variables))
	for j := range start {
		start[j] = oneOf(random, 0, 0, 1, 1, -2, 0.5, math.NaN(), math.NaN())
	}
	return start
}

// withLimit stops the search early, by one of the three limits.
func (s setting) withLimit(random *rand.Rand) setting {
	switch random.IntN(4) {
	case 0:
		s.MemoryLimit = 1 << (8 + random.IntN(10))
	case 1:
		s.TimeLimit = time.Microsecond << random.IntN(12)
	default:
		s.NodeLimit = 1 + random.Int64N(oneOf[int64](random, 1, 5, 100))
	}
	return s
}
