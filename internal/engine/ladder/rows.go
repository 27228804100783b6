package ladder

import (
	"slices"

	"github.com/miqp/miqp/internal/engine"
)

// Problem returns the present problem: the stated rows, and then those that have been added.
func (l *Ladder) Problem() *engine.Problem { return l.Plan.problem }

// Added returns the IDs of the added rows, in their order. The caller must not write to it.
func (l *Ladder) Added() []int32 { return l.added }

func (l *Ladder) statedRows() int { return l.Plan.problem.A.Rows() - len(l.added) }

// ChangeRows drops the added rows that drop picks, if it is not nil, and adds others. The working set stays as far as
// it can, and other ladders keep their rows. The loaded data get new vectors, with an entry for each constraint.
// It returns the origin of [engine.Engine.ReplaceRows]. After an error nothing has changed.
func (l *Ladder) ChangeRows(drop func(id int32) bool, add []engine.Row) (origin []int32, err error) {
	stated := l.statedRows()
	origin = firstRows(stated, len(l.added)+len(add))
	ids := make([]int32, 0, len(l.added)+len(add))
	for k, id := range l.added {
		if drop == nil || !drop(id) {
			origin, ids = append(origin, int32(stated+k)), append(ids, id)
		}
	}
	next := l.Plan.problem.WithRows(origin, add)
	for _, row := range add {
		origin, ids = append(origin, -1), append(ids, row.ID)
	}
	err = l.ReplaceRows(next, origin)
	if err != nil {
		return nil, err
	}
	d := l.data
	for _, vector := range []*[]float64{&d.Lower, &d.Upper, &d.Tolerance, &d.Slack} {
		*vector = engine.Carry(*vector, next.N, origin, 0)
	}
	for k, row := range add {
		j := next.Constraints() - len(add) + k
		d.Lower[j], d.Upper[j], d.Tolerance[j], d.Slack[j] = row.Lower, row.Upper, row.Tolerance, row.Slack
	}
	l.added = ids
	l.load(l.first)
	return origin, nil
}

// firstRows returns the origin of count rows that stay where they are, with room for more.
func firstRows(count, more int) []int32 {
	origin := make([]int32, count, count+more)
	for i := range origin {
		origin[i] = int32(i)
	}
	return origin
}

// ReplaceRows is that of [engine.Engine]. Ladders forked before it stay with the old rows.
func (l *Ladder) ReplaceRows(next *engine.Problem, origin []int32) error {
	err := l.first.ReplaceRows(next, origin)
	if err == nil {
		plan := *l.Plan
		plan.problem, plan.Constraints = next, plan.Constraints+next.Constraints()-plan.problem.Constraints()
		l.Plan, l.second, l.secondIsWarm, l.suspects = &plan, nil, false, nil
	}
	return err
}

// Save overwrites start with the first engine's working set, and notes which rows it had.
func (l *Ladder) Save(start *engine.Start, withFactor bool) {
	l.first.Save(start, withFactor)
	start.Rows = l.added
}

// Restore returns to a start of any ladder of this problem, whichever rows that had, and reports whether a factor
// came with it. It leaves out the members whose rows this ladder lacks.
func (l *Ladder) Restore(start *engine.Start) (hadFactor bool) {
	if slices.Equal(start.Rows, l.added) || len(start.Members)+len(start.States) == 0 {
		return l.first.Restore(start)
	}
	stated := l.statedRows()
	origin := firstRows(stated, len(l.added))
	for _, id := range l.added {
		from := slices.Index(start.Rows, id)
		if from >= 0 {
			from += stated
		}
		origin = append(origin, int32(from))
	}
	renumbered := start.Renumbered(l.Plan.problem.N, origin)
	return l.first.Restore(&renumbered)
}
