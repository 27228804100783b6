package engine

import (
	"slices"

	"github.com/miqp/miqp/internal/linalg/sparse"
)

// Row is a row that joins a problem after its set-up, such as a cut.
type Row struct {
	// ID is the caller's name for it. One ID always stands for the same coefficients.
	ID int32
	// Index has the variables in rising order, and Value has no zeros.
	Index []int32
	Value []float64
	// The rest is its entry in [Data].
	Lower, Upper, Tolerance, Slack float64
}

// WithRows returns a problem that has the given rows of p, and then the added ones.
func (p *Problem) WithRows(kept []int32, added []Row) *Problem {
	entries := len(p.A.Index)
	for _, row := range added {
		entries += len(row.Index)
	}
	next := &Problem{N: p.N, H: p.H, A: sparse.WithCapacity(nil, len(kept)+len(added), entries)}
	for _, i := range kept {
		next.A.AddRow(p.A.Row(int(i)))
	}
	for _, row := range added {
		next.A.AddRow(row.Index, row.Value)
	}
	return next
}

// The helpers below take the origin of [Engine.ReplaceRows], and the number n of variables.

// Kept returns the part of origin that lists the rows which stay.
func Kept(origin []int32) []int32 {
	if first := slices.Index(origin, -1); first >= 0 {
		return origin[:first]
	}
	return origin
}

// Carry returns a vector with an entry for each constraint of the next problem. New rows get absent.
func Carry[T any](values []T, n int, origin []int32, absent T) []T {
	next := append(make([]T, 0, n+len(origin)), values[:n]...)
	for _, from := range origin {
		if from < 0 {
			next = append(next, absent)
		} else {
			next = append(next, values[n+int(from)])
		}
	}
	return next
}

// Destination returns the number that a constraint has in the next problem, or -1 if it has gone.
func Destination(constraint, n int, origin []int32) int {
	if row := constraint - n; row < 0 || (row < len(origin) && int(origin[row]) == row) {
		return constraint
	}
	// Only added rows move, and they are at the end.
	for row, from := range slices.Backward(origin) {
		if int(from) == constraint-n {
			return n + row
		}
	}
	return -1
}

// Renumber returns the multipliers as the next problem numbers them, without those of rows that have gone.
func Renumber(multipliers []Multiplier, n int, origin []int32) []Multiplier {
	next := make([]Multiplier, 0, len(multipliers))
	for _, m := range multipliers {
		if to := Destination(m.Index, n, origin); to >= 0 {
			next = append(next, Multiplier{Index: to, Value: m.Value})
		}
	}
	return next
}

// Renumbered returns the start for the next problem, in which rows may also have changed places.
// A factor that follows the members is kept if they all stay.
func (s *Start) Renumbered(n int, origin []int32) Start {
	if len(s.States) > 0 {
		states := Carry(s.States, n, origin, 0)
		return Start{States: states, Incomplete: countMembers(states) < countMembers(s.States)}
	}
	members := Renumber(s.Members, n, origin)
	if len(members) < len(s.Members) {
		return Start{Members: members, Incomplete: true}
	}
	return Start{Members: members, Factor: s.Factor}
}

func countMembers(states []uint8) (count int) {
	for _, state := range states {
		if state != 0 {
			count++
		}
	}
	return count
}
