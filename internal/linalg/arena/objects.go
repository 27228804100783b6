package arena

import "unsafe"

// shelfBytes is the most that an arena keeps for one type.
const shelfBytes = 16 << 10

type wiper interface{ wipe() }

// shelf is an arena's supply of one type.
type shelf[T any] struct {
	items        []T
	used, wanted int
}

func (s *shelf[T]) wipe() {
	clear(s.items[:s.used])
	var item T
	if wanted := min(s.wanted, shelfBytes/int(unsafe.Sizeof(item))); wanted > len(s.items) {
		s.items = make([]T, wanted)
	}
	s.used, s.wanted = 0, 0
}

// Objects is make([]T, n) for a type that may hold pointers. An arena stocks as many as it was last asked for.
func Objects[T any](a *Arena, n int) []T {
	if a == nil {
		return make([]T, n)
	}
	s := shelfOf[T](a)
	s.wanted += n
	if n > len(s.items)-s.used {
		return make([]T, n)
	}
	s.used += n
	return s.items[s.used-n : s.used : s.used]
}

// New is new(T).
func New[T any](a *Arena) *T { return &Objects[T](a, 1)[0] }

func shelfOf[T any](a *Arena) *shelf[T] {
	for _, s := range a.shelves {
		if s, ok := s.(*shelf[T]); ok {
			return s
		}
	}
	s := &shelf[T]{}
	a.shelves = append(a.shelves, s)
	return s
}
