package cuts

// idleWeight is added to a mode's weight when lifts are compared, because one that gains nothing here may in the tree.
const idleWeight = 0.05

// lifting holds how far each mode moves each variable's bounds.
type lifting struct {
	moves   []move
	byBound lists // the moves of bound 2j, the upper of variable j, and of 2j+1, the lower

	// By mode, how far the greatest value of the cut in hand falls.
	falls   []float64
	touched []int32
	limits  []float64 // by mode of one choice
}

type move struct {
	bound, mode int32
	distance    float64
}

func (s *separation) collectMoves(bounds int) {
	l := &s.lifting
	l.moves = make([]move, 0, bounds+bounds/4)
	for number := range int32(len(s.modes)) {
		for _, b := range s.modes[number].bounds {
			if b.index >= s.n {
				continue
			}
			if distance := s.upper[b.index] - b.upper; distance > 0 {
				l.moves = append(l.moves, move{2 * b.index, number, distance})
			}
			if distance := b.lower - s.lower[b.index]; distance > 0 {
				l.moves = append(l.moves, move{2*b.index + 1, number, distance})
			}
		}
	}
	l.falls = make([]float64, len(s.modes))
	l.byBound.fill(2*int(s.n), func(visit func(key, item int32)) {
		for k, m := range l.moves {
			visit(m.bound, int32(k))
		}
	})
}

// lift lowers the limit of s.cut, whose coefficients must be exact, in the modes of one choice whose bounds keep
// it from reaching that limit. It reports whether there was such a choice.
func (s *separation) lift() bool {
	c := s.bestLift()
	if c == nil {
		return false
	}
	limit := s.cut.limit.above()
	s.cut.limit = estimate{}
	s.lifting.limits = s.lifting.limits[:0]
	for m := range c.modes {
		s.enter(&c.modes[m])
		s.lifting.limits = append(s.lifting.limits, min(limit, s.cut.greatest(s.lower, s.upper)))
		s.undo()
	}
	c.limitByMode(&s.cut, s.lifting.limits)
	return true
}

// bestLift returns the choice with the mode in which s.cut has the most to spare, by the mode's weight, or nil.
func (s *separation) bestLift() (best *choice) {
	l := &s.lifting
	excess := -s.cut.limit.value
	for _, t := range s.cut.terms {
		if t.value > 0 {
			excess += t.value * s.upper[t.index]
		} else if t.value < 0 {
			excess += t.value * s.lower[t.index]
		}
	}
	if !(excess > 0 && excess < far) || s.work > s.budget {
		return nil
	}
	l.touched = l.touched[:0]
	for _, t := range s.cut.terms {
		bound, size := 2*t.index, t.value
		if size < 0 {
			bound, size = bound+1, -size
		}
		for _, k := range l.byBound.of(bound) {
			m := &l.moves[k]
			l.falls[m.mode] += size * m.distance
			l.touched = append(l.touched, m.mode)
		}
	}
	s.work += len(l.touched)
	most := tight * excess
	for _, number := range l.touched {
		spare := l.falls[number] - excess
		l.falls[number] = 0
		if spare <= most {
			continue
		}
		m := &s.modes[number]
		c := &s.choices[m.choice]
		if gain := spare * (idleWeight + c.weight(m, s.values)); gain > most {
			best, most = c, gain
		}
	}
	return best
}
