package condense

import (
	"slices"

	"github.com/miqp/miqp/internal/engine"
)

// withRows returns the reduction of a problem in which rows have come and gone, as in [engine.Engine.ReplaceRows],
// and the origin of its own rows. Added rows come last in both problems, so their numbers differ by a constant.
func (r *Reduction) withRows(stated *engine.Problem, origin []int32) (next *Reduction, innerOrigin []int32) {
	first := len(r.kinds) // the first constraint that was added
	innerFirst := r.Problem.Constraints() - (r.stated.Constraints() - first)
	copied := *r
	next = &copied
	next.stated = stated
	next.Index, next.source = slices.Clip(r.Index[:first]), slices.Clip(r.source[:innerFirst])
	innerOrigin = make([]int32, innerFirst-r.Problem.N, innerFirst-r.Problem.N+stated.Constraints()-first)
	for i := range innerOrigin {
		innerOrigin[i] = int32(i)
	}
	for constraint := first; constraint < stated.Constraints(); constraint++ {
		next.Index, next.source = append(next.Index, int32(len(next.source))), append(next.source, int32(constraint))
		from := origin[constraint-stated.N]
		if from >= 0 {
			from = r.Index[stated.N+int(from)] - int32(r.Problem.N)
		}
		innerOrigin = append(innerOrigin, from)
	}
	next.Problem = *r.Problem.WithRows(engine.Kept(innerOrigin), nil)
	sum := r.newCombination(nil)
	for i := len(engine.Kept(origin)); i < len(origin); i++ {
		index, value := stated.A.Row(i)
		r.combine(&sum, index, value, 1)
		next.Problem.A.AddDense(nil, sum.value[:r.Problem.N])
	}
	return next, innerOrigin
}
