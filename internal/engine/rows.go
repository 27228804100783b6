package engine

// These helpers take the origin of [Engine.ReplaceRows], and the number n of variables.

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

// Renumber returns the multipliers as the next problem numbers them, without those of rows that have gone.
func Renumber(multipliers []Multiplier, n int, origin []int32) []Multiplier {
	destination := make(map[int]int, len(origin))
	for to, from := range origin {
		if from >= 0 {
			destination[n+int(from)] = n + to
		}
	}
	var next []Multiplier
	for _, m := range multipliers {
		if to, stays := destination[m.Index]; stays {
			next = append(next, Multiplier{Index: to, Value: m.Value})
		} else if m.Index < n {
			next = append(next, m)
		}
	}
	return next
}
