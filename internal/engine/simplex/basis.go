package simplex

import (
	"errors"
	"math"
	"sync"

	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/lu"
	"github.com/miqp/miqp/internal/text/memory"
)

const (
	// maxEntries limits the equations and their factor. An entry of that takes up to entryBytes while it is made.
	maxEntries, entryBytes = 1 << 24, 100
	// A guessed basis is kept only where it is clearly regular. One that was reached by pivots is known to be.
	smallestGuessedPivot, smallestPivot = 1e-7, 1e-20
	// steadyExchange is the least share of its column that a pivot must be, in an exchange that could be avoided.
	steadyExchange = 1e-3
	// soundExchange is the largest relative difference between two computations of one pivot.
	soundExchange = 1e-7
	maxRepairs    = 8
)

// thresholds are the shares of its column that a pivot of the factorisation must be, as trouble mounts.
var thresholds = [...]float64{0.1, 0.4, 0.9}

// mostEntries is maxEntries, or less under a limit on the address space.
var mostEntries = sync.OnceValue(func() int { return memory.Fitting(entryBytes, maxEntries) })

var errSingular = errors.New("the basis stays singular")

// stage says how far the factor is from the working set.
type stage uint8

const (
	cold     stage = iota // there is no working set
	guessed               // the working set may be singular
	stale                 // the factor is of no use
	astray                // the factor is that of another working set
	factored              // the factor is that of the working set
)

type basis struct {
	factor  lu.Factor
	stage   stage
	members []unknown
	// caution indexes thresholds.
	caution int
	// exchangeWork is the recent work of one solve and exchange.
	exchangeWork int64
}

func (b *basis) reset(s *system, from *arena.Arena) {
	b.factor.Reset(&s.columns, s.total, from)
	b.stage, b.members = cold, arena.Room(from, b.members, s.total)
}

// tighten makes the factorisations from now on more stable.
func (b *basis) tighten() {
	b.caution, b.stage = min(b.caution+1, len(thresholds)-1), min(b.stage, stale)
}

// worn reports whether the exchanges have cost more than this multiple of a new factorisation.
func (b *basis) worn(multiple float64) bool {
	const room = 16
	return b.factor.Room() < room || float64(b.factor.Overhead()) > multiple*float64(b.factor.Price())
}

// exchange replaces an unknown by that of the last SolveColumn, and reports whether the factor is still sound.
func (b *basis) exchange(leaving unknown, pivot float64) bool {
	return b.factor.Room() > 0 && b.factor.Exchange(leaving, pivot) <= soundExchange
}

// align makes the factor that of the working set, which it changes only if that is singular.
// It renews a factor that is worn to the given degree.
func (e *Engine) align(wear float64) error {
	b := &e.basis
	if b.stage == cold {
		e.crash()
		if e.interrupted() {
			return lu.ErrStopped
		}
	}
	if b.stage == astray && e.catchUp() {
		b.stage = factored
	}
	if b.stage == factored && b.worn(wear) {
		b.stage = stale
	}
	if b.stage == factored {
		return nil
	}
	smallest := smallestPivot
	if b.stage == guessed {
		smallest = smallestGuessedPivot
	}
	b.stage = min(b.stage, stale)
	for range maxRepairs {
		dependent, err := e.factorize(e.listBasis(), smallest)
		if err != nil {
			return err
		}
		if len(dependent) == 0 {
			b.stage = factored
			return nil
		}
		// The equations are symmetric, so what is left without the dependent columns and their rows is regular.
		for _, u := range dependent {
			e.toggle(constraintOf(u))
		}
	}
	return errSingular
}

func (e *Engine) factorize(members []unknown, smallest float64) (dependent []unknown, err error) {
	// Small errors that no drift accounts for are not left to pile up for ever.
	e.run.refined, e.point.drift = false, e.point.drift+maxDrift/4
	return e.basis.factor.Factorize(members, lu.Pivoting{
		Threshold: thresholds[e.basis.caution], Smallest: smallest, MaxEntries: mostEntries(), Stop: e.run.request.Stop,
	})
}

// listBasis puts the unknowns with unit columns first, so that none of them is called dependent.
func (e *Engine) listBasis() []unknown {
	members := e.basis.members[:e.total]
	front, back := 0, e.total-1
	for k, at := range e.point.place {
		if (at == inside) == (k >= e.n) {
			members[front] = e.point.basic(k)
			front++
		} else {
			members[back] = e.point.basic(k)
			back--
		}
	}
	e.visits += int64(2 * e.total)
	return members
}

// toggle moves a constraint into the working set or out of it.
func (e *Engine) toggle(k int) {
	p := &e.point
	if p.place[k] == inside {
		p.place[k] = e.restingPlace(k, 0)
	} else {
		p.place[k] = inside
	}
	p.unsettled.add(int32(k))
}

// catchUp brings the factor to the working set by undoing exchanges and making others, if that is cheap and stable.
func (e *Engine) catchUp() bool {
	b, p := &e.basis, &e.point
	unwanted := func(u unknown) int64 { return int64((p.basic(constraintOf(u)) ^ u) & 1) }
	var missing int64
	for k := range p.place {
		if !b.factor.Has(p.basic(k)) {
			missing++
		}
	}
	e.visits += int64(e.total)
	keep, fewest := b.factor.Exchanges(), missing
	for k := keep - 1; k >= 0; k-- {
		entered, left := b.factor.Exchanged(k)
		missing += unwanted(left) - unwanted(entered)
		if missing <= fewest {
			keep, fewest = k, missing
		}
	}
	if fewest*b.exchangeWork > b.factor.Price() {
		return false
	}
	b.factor.Undo(keep)
	for k := 0; fewest > 0 && k < e.total; k++ {
		if b.factor.Has(p.basic(k)) {
			continue
		}
		b.factor.SolveColumn(p.basic(k), &e.column)
		var leaving lu.Entry
		for _, entry := range e.column.Entries {
			if math.Abs(entry.Value) > math.Abs(leaving.Value) && unwanted(entry.Index) == 1 {
				leaving = entry
			}
		}
		if math.Abs(leaving.Value) <= steadyExchange*largest(e.column.Entries) || !b.exchange(leaving.Index, leaving.Value) {
			return false
		}
		fewest--
	}
	return true
}
