// Package explain reduces an infeasible model to an irreducible set of constraints that clash.
package explain

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/model"
)

// ErrNotProved means that the model is feasible, or that the search stopped before it knew.
var ErrNotProved = errors.New("the model was not proved infeasible")

// Without its bounds an integer can keep a search going for ever, so each trial may take only
// so many times the nodes that the whole model took.
const (
	trialNodeFactor = 20
	minTrialNodes   = 20_000
)

// Clash is a set of constraints that no point meets.
type Clash struct {
	Members []Member // rows, then sets, then what concerns each variable
	// Irreducible says that without any one member the others can be met.
	// It is false if a trial was cut short; the members clash all the same.
	Irreducible bool
}

// Find returns a clash of m. When ctx ends it returns the smallest one so far.
// Of opts it uses Threads, MemoryLimit and Deterministic.
func Find(ctx context.Context, m *model.Model, opts bnb.Options) (Clash, error) {
	if err := m.Validate(); err != nil {
		return Clash{}, err
	}
	f := filter{m: m, members: membersOf(m), irreducible: true, opts: bnb.Options{
		Threads: opts.Threads, MemoryLimit: opts.MemoryLimit, Deterministic: opts.Deterministic,
		AbsGap: 1e100, // any point settles a trial
	}}
	whole, err := bnb.Solve(ctx, restrict(m, f.members), f.opts)
	if err != nil {
		return Clash{}, err
	}
	if whole.Status != bnb.Infeasible {
		return Clash{}, fmt.Errorf("%w: without its objective the status is %v", ErrNotProved, whole.Status)
	}
	f.opts.NodeLimit = max(minTrialNodes, trialNodeFactor*whole.Stats.Nodes)

	// What is discrete goes first: if it plays no part, every later trial is a QP.
	// Bounds go last, since they keep the other trials finite.
	for _, kinds := range [][]Kind{{Integrality, Set}, {Row}, {Lower, Upper}} {
		f.drop(ctx, slices.DeleteFunc(slices.Clone(f.members), func(c Member) bool { return !slices.Contains(kinds, c.Kind) }))
	}
	slices.SortStableFunc(f.members, func(a, b Member) int { return cmp.Compare(min(a.Kind, Lower), min(b.Kind, Lower)) })
	return Clash{Members: f.members, Irreducible: f.irreducible}, nil
}

// filter is the deletion filter of Chinneck and Dravnieks. Its members are always proved to clash.
type filter struct {
	m           *model.Model
	opts        bnb.Options
	members     []Member
	irreducible bool
}

// drop removes the candidates that the clash does not need. Trying whole blocks and halving
// them on failure takes O(k log(n/k)) solves to find k members among n.
func (f *filter) drop(ctx context.Context, candidates []Member) {
	if len(candidates) == 0 {
		return
	}
	if ctx.Err() != nil {
		f.irreducible = false
		return
	}
	rest := without(f.members, candidates)
	trial, err := bnb.Solve(ctx, restrict(f.m, rest), f.opts)
	switch {
	case err == nil && trial.Status == bnb.Infeasible:
		f.members = rest
	case len(candidates) > 1:
		f.drop(ctx, candidates[:len(candidates)/2])
		f.drop(ctx, candidates[len(candidates)/2:])
	case err != nil || trial.X == nil:
		f.irreducible = false
	}
}

// without returns all less some, which must be a subsequence of it.
func without(all, some []Member) []Member {
	rest := make([]Member, 0, len(all)-len(some))
	for _, c := range all {
		if len(some) > 0 && some[0] == c {
			some = some[1:]
		} else {
			rest = append(rest, c)
		}
	}
	return rest
}
