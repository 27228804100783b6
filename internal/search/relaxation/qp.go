package relaxation

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/engine/ladder"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/internal/proof"
	"github.com/miqp/miqp/internal/search/pool"
)

const (
	// checkMargin is how many times its accuracy a confirmed bound may trail the objective, since the proof
	// and the engine do not measure the shortfall in quite the same way.
	checkMargin = 3
	// patience is how many times more a rough solve may fall short after refinement, before dearer engines are asked.
	patience = 300
	// checkEffort is the effort of a check, for each entry of the QP that it may touch.
	checkEffort = 2
)

// Accuracy is how far a bound may trail the objective: by Absolute + Relative * |objective|.
type Accuracy struct{ Absolute, Relative float64 }

func (a Accuracy) at(objective float64) float64 { return a.Absolute + a.Relative*math.Abs(objective) }

// Rough is the accuracy of a relaxation that is only going to be branched on.
var Rough = Accuracy{Absolute: 1e-10, Relative: 1e-5}

// Settings stay the same throughout a search.
type Settings struct {
	Cutoff *engine.Cutoff
	Stop   engine.Stopper
	// FullSolves keeps the cutoff from the engine, which then does not stop early.
	FullSolves bool
	Audit      *proof.Audit
}

// Answer is what the last solve established.
type Answer struct {
	// Status is Infeasible, Unbounded or CutOff only if the proof agrees.
	Status engine.Status
	// Fact holds whatever the status.
	Fact proof.Fact
	// Proposal is the engine's last, of which nothing is confirmed.
	Proposal engine.Result
	// brief says that the fact rests on the multipliers alone, and the point may lack its free variables.
	brief bool
}

// QP is the search's only door to the engines. Whatever it says of bounds and rays has passed the proof.
type QP struct {
	Settings Settings

	problem *engine.Problem
	engines *ladder.Ladder
	checker proof.Checker
	// gram is the quicker check. It is used if linear: the first engine's point is then a linear function of its multipliers.
	gram   proof.Gram
	linear bool
	// data has the bounds of the present node, and shares the rest with the problem.
	data     engine.Data
	constant float64
	request  engine.Request
	rung     int
	answer   Answer
	// multipliers keeps those of the answer's fact, which later checks would overwrite.
	multipliers []engine.Multiplier
	given       []engine.Multiplier // scratch
	// descent is a ray of descent that has been confirmed for the present node, or is empty.
	descent []float64
	// audited reports whether the present node holds the audit's point.
	audited func() bool

	counts    Counts
	checkCost int64
}

// Counts is the work done on relaxations so far.
type Counts struct{ Iterations, EarlyCuts, Recoveries, Effort int64 }

// init makes the QP of a problem. Only one QP may own the problem's engines, and the others fork them.
func (q *QP) init(p *Problem, owner bool, memory *arena.Arena) {
	counts := q.counts
	if q.engines != nil && (!owner || q.engines != p.Engines) {
		counts = q.Counts()
	}
	r, rows := p.Reduction, p.Engines.Problem()
	*q = QP{Settings: q.Settings, engines: p.Engines, problem: rows, audited: q.audited, counts: counts}
	if !owner {
		q.engines = p.Engines.Fork()
	}
	q.checker.Init(proof.Statement{
		Problem: rows, Curvature: p.Plan().Curvature, Equalities: p.Plan().Equalities, Eliminated: p.Plan().Eliminated,
		Objective: &r.Objective,
	}, memory)
	q.gram.Init(&q.checker)
	q.linear = p.Plan().Family == ladder.Dense && !p.Plan().Flat && len(p.Plan().Equalities) == 0
	most := rows.N + min(rows.N+1, rows.A.Rows())
	q.multipliers, q.given = arena.Make[engine.Multiplier](memory, most)[:0], arena.Make[engine.Multiplier](memory, most)[:0]
	q.checkCost = 1000 + checkEffort*int64(len(rows.H.Dense)/2+len(rows.H.Sparse.Index)+len(rows.A.Index)+16*rows.N)
}

// load takes the problem's data, with the bounds of its root.
func (q *QP) load(data *engine.Data, added *pool.Pool, memory *arena.Arena) {
	lower, upper := arena.Copy(memory, q.data.Lower, data.Lower), arena.Copy(memory, q.data.Upper, data.Upper)
	q.data = *data
	q.data.Lower, q.data.Upper = lower, upper
	if q.Added() > 0 {
		q.extend(added)
	}
	q.engines.Load(&q.data)
	q.checker.Load(&q.data)
	q.gram.Load(data)
}

func (q *QP) setBounds(index int, lower, upper float64) {
	q.data.Lower[index], q.data.Upper[index] = lower, upper
	q.engines.Follow(index)
}

// Answer returns what the last solve established. The caller must not write to it.
func (q *QP) Answer() *Answer { return &q.answer }

// Active returns about how many constraints the engine has in its working set.
func (q *QP) Active() int {
	return len(q.answer.Proposal.Multipliers) - (len(q.data.F) - q.engines.Plan.Variables)
}

// Bound returns the answer's bound.
func (q *QP) Bound() float64 { return q.answer.Fact.Bound }

// Solve solves the present node from the last working set, and climbs the ladder until the proof confirms an answer.
func (q *QP) Solve(accuracy Accuracy) engine.Status {
	q.rung, q.answer.Fact, q.descent = 0, proof.Nothing(), q.descent[:0]
	return q.climb(accuracy)
}

// SolveCarefully is Solve without its first, unchecked rung.
func (q *QP) SolveCarefully(accuracy Accuracy) engine.Status {
	q.answer.Fact, q.descent = proof.Nothing(), q.descent[:0]
	return q.Refine(accuracy)
}

// Refine solves the same node again with more care, for an accurate point.
func (q *QP) Refine(accuracy Accuracy) engine.Status {
	q.rung = 1
	return q.climb(accuracy)
}

// Exhausted reports whether the answer came from the last rung.
func (q *QP) Exhausted() bool { return q.rung == q.engines.Rungs()-1 }

// Escalate solves the same node again from the next rung. There must be one.
func (q *QP) Escalate(accuracy Accuracy) engine.Status {
	q.rung++
	return q.climb(accuracy)
}

// Recovered reports whether the answer came from a recovery, which leaves no factor to look ahead from.
func (q *QP) Recovered() bool { return !q.engines.KeepsFactor(q.rung) }

func (q *QP) prepare(accuracy Accuracy, iterations int) {
	q.request = engine.Request{
		Constant: q.constant, AbsoluteAccuracy: accuracy.Absolute, RelativeAccuracy: accuracy.Relative,
		Iterations: iterations, Cutoff: q.Settings.Cutoff, Stop: q.Settings.Stop,
	}
	if q.Settings.FullSolves {
		q.request.Cutoff = nil
	}
}

func (q *QP) climb(accuracy Accuracy) engine.Status {
	q.prepare(accuracy, 0)
	for {
		q.rung = q.engines.From(q.rung)
		if q.Recovered() {
			q.counts.Recoveries++
		}
		q.request.Brief, q.request.AnyPoint = q.linear && q.rung == 0 && accuracy == Rough, len(q.descent) > 0
		q.answer.Proposal = q.engines.Solve(q.rung, &q.request)
		q.answer.brief = q.request.Brief && q.judgeBriefly()
		settled := q.answer.brief || q.judge(accuracy)
		q.engines.Note(q.rung, settled)
		if settled || q.Exhausted() {
			return q.answer.Status
		}
		q.rung++
	}
}

// judge gives the answer the status that the proof supports, and reports whether that is as good as was asked for.
func (q *QP) judge(accuracy Accuracy) (settled bool) {
	answer, proposal := &q.answer, &q.answer.Proposal
	answer.Status = engine.NumericalError
	complete(proposal)
	if q.judgeDescent() {
		return answer.Status == engine.Unbounded
	}
	switch proposal.Status {
	case engine.NumericalError, engine.Unbounded:
		return false
	case engine.Infeasible:
		fact := q.refute(proposal)
		if math.IsInf(fact.Bound, 1) {
			q.keep(&fact)
			answer.Status = engine.Infeasible
		}
		return answer.Status == engine.Infeasible
	default:
	}
	fact := q.confirm(proposal)
	q.keep(&fact)
	switch {
	case q.Bound() >= q.Settings.Cutoff.Get():
		answer.Status = engine.CutOff
		if proposal.Status == engine.CutOff {
			q.counts.EarlyCuts++
		}
		return true
	case proposal.Status == engine.CutOff:
		return false
	case proposal.Status != engine.Optimal:
		answer.Status = proposal.Status
		return proposal.Status == engine.Interrupted
	}
	answer.Status = engine.Optimal
	allowed := checkMargin * accuracy.at(fact.Objective)
	if accuracy == Rough && q.rung > 0 {
		allowed *= patience
	}
	// A bound far above the objective is as bad a sign as one far below: the point is then not feasible.
	return math.Abs(fact.Objective-q.Bound()) <= allowed+2*fact.Doubt && numeric.Finite(q.Bound())
}

// judgeDescent reports whether the node has a confirmed ray of descent, from this engine or an earlier one, and the
// proposal a point. The answer is then Unbounded, unless a later engine may still find a point that is feasible.
func (q *QP) judgeDescent() bool {
	proposal := &q.answer.Proposal
	if proposal.Status == engine.Unbounded && q.checker.Descends(proposal) {
		q.descent = append(q.descent[:0], proposal.Direction...)
	}
	if len(q.descent) == 0 || proposal.Values == nil || proposal.Status == engine.Infeasible || proposal.Status == engine.Interrupted {
		return false
	}
	proposal.Direction = q.descent
	if q.Exhausted() || q.checker.Meets(proposal.Values) {
		q.answer.Status = engine.Unbounded
	}
	return true
}

// keep makes a fact the answer's, unless that has a better one.
func (q *QP) keep(fact *proof.Fact) {
	if fact.Bound >= q.Bound() {
		q.multipliers = append(q.multipliers[:0], fact.Multipliers...)
		q.answer.Fact = *fact
		q.answer.Fact.Multipliers = q.multipliers
	}
}

// Reconfirm checks the last optimal proposal again if a new cutoff is within the rounding of the last check.
func (q *QP) Reconfirm() {
	fact, cutoff := &q.answer.Fact, q.Settings.Cutoff.Get()
	if fact.Bound < cutoff && fact.Bound+fact.Doubt >= cutoff {
		again := q.confirm(&q.answer.Proposal)
		q.keep(&again)
	}
}

// confirm and refute are the two ways from a proposal to a fact.
func (q *QP) confirm(proposal *engine.Result) proof.Fact {
	return q.checked(q.checker.Bound(proposal, q.constant, q.Settings.Cutoff.Get()))
}

func (q *QP) refute(proposal *engine.Result) proof.Fact { return q.checked(q.checker.Ray(proposal)) }

func (q *QP) checked(fact proof.Fact) proof.Fact {
	q.counts.Effort += q.checkCost
	q.audit(fact.Bound)
	return fact
}

func (q *QP) audit(bound float64) {
	if q.Settings.Audit != nil && q.audited() {
		q.Settings.Audit.Bound("the check of a proposal", bound)
	}
}

// WithinBounds reports whether the last solution still meets the bounds, after they have been tightened.
func (q *QP) WithinBounds() bool {
	lower, upper, slack := q.data.Lower, q.data.Upper, q.data.Slack
	for j, v := range q.answer.Proposal.Values[:len(lower)] {
		if v < lower[j]-slack[j] || v > upper[j]+slack[j] {
			return false
		}
	}
	return true
}

// Save overwrites start with the working set.
func (q *QP) Save(start *engine.Start, withFactor bool) { q.engines.Save(start, withFactor) }

// Restore returns to a saved working set, or to none, and reports whether a factor came with it.
func (q *QP) Restore(start *engine.Start) (hadFactor bool) { return q.engines.Restore(start) }

// Counts returns the work done so far.
func (q *QP) Counts() Counts {
	if q.engines == nil {
		return q.counts
	}
	counts, engines := q.counts, q.engines.Counts()
	counts.Iterations, counts.Effort = counts.Iterations+engines.Iterations, counts.Effort+engines.Effort
	counts.Recoveries += engines.Recoveries
	return counts
}
