package certify

import (
	"slices"

	"github.com/miqp/miqp/daqp"
)

// countFlops applies the rule stated at [Region] to a sequence of pivots.
func countFlops(n, constraints int, pivots []daqp.Pivot, infeasible bool) int64 {
	pricing := func(k int) int { return 2*k*n + (constraints-k)*(2*n+3) }
	total := int64(n*n + constraints*(2*n+2))
	var members []int
	for _, pivot := range pivots {
		k := len(members)
		if pivot.Added {
			total += int64(pricing(k) + 2*k*n + k*k + 2*k)
			members = append(members, pivot.Index)
		} else {
			position := slices.Index(members, pivot.Index)
			q := k - position - 1
			total += int64(4*k + 2*q*q + 5*q)
			members = slices.Delete(members, position, position+1)
		}
		k = len(members)
		total += int64(2*k*k - k)
	}
	if !infeasible {
		total += int64(pricing(len(members)) + n*n + n)
	}
	return total
}
