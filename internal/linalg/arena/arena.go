// Package arena lends a short solve its working memory. On a problem that takes microseconds,
// Go's allocator and the page faults of fresh memory would otherwise be more than half of the cost.
package arena

import (
	"sync"
	"sync/atomic"
	"unsafe"
)

const (
	// blockBytes is all that an arena holds of each kind. A solve that needs more is long enough not to notice the allocator.
	blockBytes = 4 << 20
	alignment  = 64 // a cache line
)

// Arena hands out slices to one goroutine at a time. A nil Arena uses the heap.
type Arena struct {
	zeroed  block
	dirty   block   // for what is written before it is read, and so need not be wiped
	shelves []wiper // for the types that hold pointers
}

type block struct {
	bytes []byte
	used  int
}

var idle = sync.Pool{New: func() any {
	return &Arena{zeroed: block{bytes: make([]byte, blockBytes)}, dirty: block{bytes: make([]byte, blockBytes)}}
}}

// first is the one arena that solves in turn need. The pool alone would make another whenever their caller changed processor.
var first atomic.Pointer[Arena]

// Borrow returns an empty arena.
func Borrow() *Arena {
	a := first.Swap(nil)
	if a == nil {
		a = idle.Get().(*Arena) //nolint:forcetypeassert // the pool holds nothing else
	}
	return a
}

// Return wipes the arena and gives it back. No slice from it may be used afterwards.
func (a *Arena) Return() {
	clear(a.zeroed.bytes[:a.zeroed.used])
	a.zeroed.used, a.dirty.used = 0, 0
	for _, s := range a.shelves {
		s.wipe()
	}
	kept := first.CompareAndSwap(nil, a)
	if !kept {
		idle.Put(a)
	}
}

func take[T any](b *block, n int) []T {
	var element T
	size := (n*int(unsafe.Sizeof(element)) + alignment - 1) &^ (alignment - 1)
	if size == 0 || size > len(b.bytes)-b.used {
		return make([]T, n)
	}
	start := unsafe.Pointer(&b.bytes[b.used]) //nolint:gosec // the size has been checked
	b.used += size
	return unsafe.Slice((*T)(start), n) //nolint:gosec // likewise
}

// Make is make([]T, n). T must hold no pointers, since the garbage collector does not look inside an arena.
func Make[T any](a *Arena, n int) []T {
	if a == nil {
		return make([]T, n)
	}
	return take[T](&a.zeroed, n)
}

// Dirty is [Make] for a caller that writes each element before it reads it. The elements are arbitrary.
func Dirty[T any](a *Arena, n int) []T {
	if a == nil {
		return make([]T, n)
	}
	before := a.dirty.used
	taken := take[T](&a.dirty, n)
	soil(a.dirty.bytes[before:a.dirty.used])
	return taken
}

// Room returns s emptied, with room for n elements. If it has to grow, it gets some to spare.
func Room[T any](a *Arena, s []T, n int) []T {
	if cap(s) >= n {
		return s[:0]
	}
	if cap(s) > 0 {
		n += n / 2
	}
	return Dirty[T](a, n)[:0]
}

// Zeros returns n zeroed elements, in the memory of s if that is large enough.
func Zeros[T any](a *Arena, s []T, n int) []T {
	if cap(s) < n {
		return Make[T](a, n)
	}
	clear(s[:n])
	return s[:n]
}

// Copy returns a copy of from, in the memory of s if that is large enough.
func Copy[T any](a *Arena, s, from []T) []T { return append(Room(a, s, len(from)), from...) }

// Cut removes the first n elements from *s and returns them, with no spare capacity.
func Cut[T any](s *[]T, n int) []T {
	head := (*s)[:n:n]
	*s = (*s)[n:]
	return head
}

// Fill sets every element of s to v, and returns s.
func Fill[T any](s []T, v T) []T {
	for i := range s {
		s[i] = v
	}
	return s
}
