package suite

import (
	"slices"
	"strconv"
)

// Tally is how miqp and one peer fared on a set of problems: a row of the manual's one table of ratios.
type Tally struct {
	// Ratios holds the peer's time over miqp's, for each problem that both solved. A time-out is never a ratio.
	Ratios                                 []float64
	Unsolved, Wrong, Skipped, OursUnsolved int
}

// Ratios begins the table of ratios.
func (r *Report) Ratios() {
	r.Paragraph("The speed-up is the geometric mean of the peer's time over miqp's, on the problems that both solved.")
	r.tallies("ratios", "set")
}

// PlantRatios begins the same table by kind of plant.
func (r *Report) PlantRatios() {
	r.Paragraph("By kind of plant:")
	r.tallies("ratios by plant", "plant")
}

func (r *Report) tallies(name, key string) {
	r.Figures(name, 2, key, "peer", "speed-up", "least", "median", "most",
		"both solved", "miqp unsolved", "peer unsolved", "peer wrong", "peer skipped")
}

// Tally adds a row to either table, unless the peer took none of the set.
func (r *Report) Tally(set, peer string, t Tally) {
	if len(t.Ratios)+t.Unsolved+t.Wrong+t.OursUnsolved == 0 {
		return
	}
	cells := []string{set, peer, "-", "-", "-", "-"}
	n, sorted := len(t.Ratios), slices.Sorted(slices.Values(t.Ratios))
	if n > 0 {
		cells = []string{set, peer, MeanRatio(sorted), MeanRatio(sorted[:1]), MeanRatio(sorted[(n-1)/2 : n/2+1]), MeanRatio(sorted[n-1:])}
	}
	for _, count := range []int{len(t.Ratios), t.OursUnsolved, t.Unsolved, t.Wrong, t.Skipped} {
		cells = append(cells, strconv.Itoa(count))
	}
	r.Row(cells...)
}
