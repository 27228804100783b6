package simplex

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/engine"
)

// A start's Factor is not the factor, which catches up by undoing and making exchanges. It holds a header,
// and then for each constraint its value, its multiplier and its weight.
const (
	savedFingerprint = iota
	savedDrift
	savedHeader
	savedEach = 3
)

// Save writes a byte for each constraint, and with the factor three numbers more.
func (e *Engine) Save(start *engine.Start, withFactor bool) {
	p := &e.point
	start.Members, start.States, start.Factor = start.Members[:0], start.States[:0], start.Factor[:0]
	if e.basis.stage == cold {
		return
	}
	states := slices.Grow(start.States, e.total)[:e.total]
	for k, at := range p.place {
		// The bounds may have parted by the time the start is used.
		if at == pinned {
			at = sideOf(p.unknowns[multiplierOf(k)].value, &p.unknowns[valueOf(k)])
		}
		states[k] = uint8(at)
	}
	start.States = states
	e.visits += int64(e.total)
	if !withFactor || !p.solved {
		return
	}
	saved := slices.Grow(start.Factor, savedHeader+savedEach*e.total)[:savedHeader+savedEach*e.total]
	saved[savedFingerprint], saved[savedDrift] = e.stamp(), p.drift
	for k, weight := range e.pricing.weight {
		own, unknowns := saved[savedHeader+savedEach*k:][:savedEach], p.unknowns[2*k:][:2]
		own[0], own[1], own[2] = unknowns[primal].value, unknowns[dual].value, weight
	}
	start.Factor = saved
	e.visits += int64(2 * e.total)
}

// stamp is the data's fingerprint as a number that equals itself.
func (e *Engine) stamp() float64 { return float64(e.data.fingerprint >> 11) }

// Restore only takes note of the working set. The next solve brings the factor to it.
func (e *Engine) Restore(start *engine.Start) (hadFactor bool) {
	switch {
	case len(start.States) == e.total && e.total > 0:
		e.basis.stage = min(max(e.basis.stage, stale), astray)
		if start.Incomplete {
			e.basis.stage = guessed
		}
		if len(start.Factor) == savedHeader+savedEach*e.total {
			e.restoreIterate(start)
			return true
		}
		e.restorePlaces(start.States)
	case len(start.Members) > 0:
		e.restoreMembers(start.Members)
	default:
		e.basis.stage, e.point.solved = cold, false
	}
	return false
}

// restorePlaces keeps the values, which still satisfy the equations.
func (e *Engine) restorePlaces(states []uint8) {
	for k, state := range states {
		e.restorePlace(k, place(state))
	}
	e.visits += int64(2 * e.total)
}

func (e *Engine) restorePlace(k int, to place) {
	p := &e.point
	if at := p.place[k]; at != to && (at != pinned || to == inside || p.unsettled.has(k)) {
		p.place[k] = min(to, parked)
		p.unsettled.add(int32(k))
	}
}

func (e *Engine) restoreIterate(start *engine.Start) {
	p := &e.point
	for k, state := range start.States {
		own, unknowns := start.Factor[savedHeader+savedEach*k:][:savedEach], p.unknowns[2*k:][:2]
		e.pricing.weight[k] = own[2]
		e.restorePlace(k, place(state))
		z, multiplier := &unknowns[primal], &unknowns[dual]
		if z.value == own[0] && multiplier.value == own[1] {
			continue
		}
		if (state == uint8(inside) && own[1] != 0) || (state != uint8(inside) && own[0] != z.value) {
			p.unsettled.add(int32(k))
		}
		z.value, multiplier.value = own[0], own[1]
		p.check(p.basic(k))
	}
	p.solved, p.drift = start.Factor[savedFingerprint] == e.stamp(), start.Factor[savedDrift]
	e.visits += int64(4 * e.total)
}

// restoreMembers takes another engine's working set. The equalities belong to it even without a multiplier.
func (e *Engine) restoreMembers(members []engine.Multiplier) {
	p := &e.point
	clear(p.unknowns)
	for k := range p.place {
		p.place[k], e.pricing.weight[k] = inside, 1
		if l := &e.data.limits[k]; l.lower == l.upper {
			p.place[k] = pinned
		}
		p.unsettled.add(int32(k))
	}
	for _, m := range members {
		if m.Index >= 0 && m.Index < e.total && math.Abs(m.Value) > 0 {
			p.place[m.Index] = sideOf(m.Value, nil)
		}
	}
	e.basis.stage, p.solved = guessed, false
}
