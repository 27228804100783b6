package arena

import (
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestSlicesAreZeroedAndApartEvenPastTheBlock(t *testing.T) {
	for range 3 {
		a := Borrow()
		var slices [][]float64
		for n := 1; n < blockBytes; n *= 3 {
			s := Make[float64](a, n)
			require.Equal(t, make([]float64, n), s)
			require.Equal(t, n, cap(s))
			slices = append(slices, Fill(s, float64(n)))
		}
		for _, s := range slices {
			require.Equal(t, []float64{float64(len(s)), float64(len(s))}, []float64{s[0], s[len(s)-1]})
		}
		a.Return()
		require.Equal(t, make([]byte, blockBytes), a.zeroed.bytes)
	}
}

func TestDirtySlicesLeaveNothingInZeroedOnes(t *testing.T) {
	for range 3 {
		a := Borrow()
		zeroed, first, second := Make[int32](a, 5), Fill(Dirty[int32](a, 3), 1), Fill(Room[int32](a, nil, 3)[:3], 2)
		require.Equal(t, [][]int32{{0, 0, 0, 0, 0}, {1, 1, 1}, {2, 2, 2}, {0, 0}}, [][]int32{zeroed, first, second, Zeros[int32](a, nil, 2)})
		a.Return()
	}
}

func TestObjectsAreWipedBeforeTheyAreLentAgain(t *testing.T) {
	a, target := &Arena{}, 1
	for round := range 3 {
		first, rest := New[*int](a), Objects[*int](a, 2)
		require.Equal(t, []*int{nil, nil, nil}, []*int{*first, rest[0], rest[1]})
		*first, rest[0], rest[1] = &target, &target, &target
		require.Equal(t, min(round, 1)*3, shelfOf[*int](a).used)
		a.shelves[0].wipe()
	}
}

func TestSolvesInTurnShareOneArenaWhateverTheCollectorDoes(t *testing.T) {
	one := Borrow()
	one.Return()
	runtime.GC()
	runtime.GC() // A pool would be empty by now.
	again := Borrow()
	defer again.Return()
	require.Same(t, one, again)
}
