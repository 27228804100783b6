package closedloop

import (
	"math"
	"strconv"
	"time"

	gplot "gonum.org/v1/plot"

	"github.com/miqp/miqp/internal/timing"
)

// roundTicks puts about so many ticks at multiples of 1, 2 or 5 times a power of ten.
// The default marker crowds a small panel, and often misses zero.
type roundTicks int

func (count roundTicks) Ticks(low, high float64) []gplot.Tick {
	rough := (high - low) / float64(count)
	spacing := math.Pow(10, math.Floor(math.Log10(rough)))
	for _, factor := range []float64{2, 2.5, 2} {
		if spacing < 0.8*rough {
			spacing *= factor
		}
	}
	var ticks []gplot.Tick
	for i := range 2 * int(count) {
		if v := (math.Ceil(low/spacing) + float64(i)) * spacing; v <= high {
			ticks = append(ticks, gplot.Tick{Value: v, Label: strconv.FormatFloat(v, 'g', 10, 64)})
		}
	}
	return ticks
}

// decadeTicks labels the powers of ten of a logarithmic axis in seconds.
func decadeTicks(low, high float64) []gplot.Tick {
	var ticks []gplot.Tick
	for power := math.Round(math.Log10(low)); power <= math.Round(math.Log10(high)); power++ {
		seconds := math.Pow(10, power)
		ticks = append(ticks, gplot.Tick{Value: seconds, Label: timing.Brief(time.Duration(math.Round(seconds * 1e9)))})
	}
	return ticks
}
