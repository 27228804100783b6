// Package arena hands out zeroed slices from a few large allocations.
// On a problem that takes microseconds, one allocation a slice would be most of the cost.
package arena

// Slab hands out slices of one type. The zero value is ready to use.
type Slab[T any] struct{ free []T }

// Reserve makes sure that the next n elements come from one allocation.
func (s *Slab[T]) Reserve(n int) {
	if len(s.free) < n {
		s.free = make([]T, n)
	}
}

// Take returns n zeroed elements, with no spare capacity.
func (s *Slab[T]) Take(n int) []T {
	if len(s.free) < n {
		return make([]T, n)
	}
	taken := s.free[:n:n]
	s.free = s.free[n:]
	return taken
}

// Left returns how many reserved elements remain.
func (s *Slab[T]) Left() int { return len(s.free) }

// Of returns a slab with n elements reserved.
func Of[T any](n int) Slab[T] { return Slab[T]{free: make([]T, n)} }

// Fill sets every element of s to v, and returns s.
func Fill[T any](s []T, v T) []T {
	for i := range s {
		s[i] = v
	}
	return s
}
