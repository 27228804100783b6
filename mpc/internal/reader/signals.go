package reader

import (
	"slices"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/mpc/internal/document"
	"github.com/miqp/miqp/mpc/internal/spec"
)

var switchingKeys = []string{"min_up", "min_down", "start_cost", "stop_cost"}

// fields finds the values of a map by their keys.
type fields = func(key string) document.Node

func (r *reader) signals(n document.Node, ownKeys ...string) []spec.Signal {
	keys := slices.Concat(ownKeys, []string{"min", "max", "soft", "values", "weight", "cost", "reference", "preview", "unit"}, switchingKeys)
	var signals []spec.Signal
	for _, entry := range n.Named() {
		if n.Key == "outputs" && !entry.IsMap() {
			signals = append(signals, spec.Signal{Name: entry.Key, Equals: formulaText(entry)})
			continue
		}
		if equals := entry.Entry("equals"); equals.Present() && n.Key != "outputs" {
			equals.Failf("only an output has an expression; a condition there makes it binary")
		}
		signals = append(signals, r.signal(entry.Key, entry.Fields(keys...)))
	}
	return signals
}

func (r *reader) signal(name string, field fields) spec.Signal {
	s := spec.Signal{
		Name: name, Unit: field("unit").Text(), Equals: formulaText(field("equals")),
		Type:    spec.Type(choice(field("type"), "continuous", "binary", "integer")),
		Initial: r.value(field("initial")), Noise: optional(field("noise"), r.number),
		Soft: optional(field("soft"), r.penalty), Values: r.ranges(field("values")), Rate: optional(field("rate"), r.rate),
		Preview: optional(field("preview"), r.whole), DiscreteHorizon: r.count(field("discrete_horizon")),
		ProcessNoise: optional(field("process_noise"), r.number), Uncertainty: optional(field("uncertainty"), r.number),
		Safe: r.valueText(field("safe")),
	}
	s.Min, s.Max = r.minAndMax(field, &s.Varying)
	s.Weight, s.Cost = r.weightAndCost(field, &s.Varying)
	s.Reference, s.Varying.Reference = r.reference(field("reference"))
	s.Switching = r.switching(field, &s.Varying)
	moves, blocks := r.moves(field("control_horizon"))
	s.Blocks = blocks
	if moves > r.horizon {
		field("control_horizon").Failf("%d is not between 1 and the horizon, %d", moves, r.horizon)
	} else if moves > 0 {
		s.Blocks = slices.Repeat([]int{1}, min(moves, bnb.MaxRows)) // a longer horizon is refused
	}
	return s
}

func (r *reader) minAndMax(field fields, v *spec.Varying) (minimum, maximum *float64) {
	side := func(n document.Node, varying *spec.Datum) *float64 {
		if !n.Present() {
			return nil
		}
		value, d := r.datum(n, r.limit)
		*varying = d
		if d != nil {
			return nil
		}
		return &value
	}
	return side(field("min"), &v.Min), side(field("max"), &v.Max)
}

func (r *reader) weightAndCost(field fields, v *spec.Varying) (weight, cost float64) {
	weight, v.Weight = r.datum(field("weight"), r.number)
	cost, v.Cost = r.datum(field("cost"), r.number)
	return weight, cost
}

func (r *reader) switching(field fields, v *spec.Varying) spec.Switching {
	s := spec.Switching{MinUp: r.whole(field("min_up")), MinDown: r.whole(field("min_down"))}
	s.StartCost, v.StartCost = r.datum(field("start_cost"), r.number)
	s.StopCost, v.StopCost = r.datum(field("stop_cost"), r.number)
	return s
}

// moves reads a number of moves, or a list of their lengths.
func (r *reader) moves(n document.Node) (count int, blocks []int) {
	if !n.IsList() {
		return r.count(n), nil
	}
	for item := range n.Items {
		checkOneEntry(item, true)
		blocks = append(blocks, r.count(item))
	}
	return 0, blocks
}

// ranges reads a list of numbers, and of pairs that are ranges.
func (r *reader) ranges(n document.Node) (ranges []spec.Range) {
	for item := range n.Items {
		ends := vector(item, func(end document.Node) float64 {
			checkOneEntry(end, true)
			checkOneItem(end)
			return r.limit(end)
		})
		if len(ends) == 0 || item.IsList() && len(ends) != 2 {
			item.Failf("expected a number, or a range as [least, most]")
			break
		}
		ranges = append(ranges, spec.Range{Min: ends[0], Max: ends[len(ends)-1]})
	}
	return ranges
}

func (r *reader) rate(n document.Node) spec.Rate {
	field := n.Fields("min", "max", "soft", "weight", "cost")
	rate := spec.Rate{Soft: optional(field("soft"), r.penalty)}
	rate.Min, rate.Max = r.minAndMax(field, &rate.Varying)
	rate.Weight, rate.Cost = r.weightAndCost(field, &rate.Varying)
	return rate
}

func (r *reader) penalty(n document.Node) (p spec.Penalty) {
	if !n.IsMap() {
		p.Weight, p.Varying.Weight = r.datum(n, r.number)
		return p
	}
	field := n.Fields("weight", "cost", "shared")
	p.Weight, p.Cost = r.weightAndCost(field, &p.Varying)
	p.Shared = choice(field("shared"), "false", "true") == 1
	return p
}

func (r *reader) disturbances(n document.Node) []spec.Disturbance {
	var disturbances []spec.Disturbance
	for _, entry := range n.Named() {
		field := entry.Fields("value", "preview", "unit", "estimate", "process_noise", "uncertainty")
		disturbances = append(disturbances, spec.Disturbance{
			Name: entry.Key, Unit: field("unit").Text(), Estimate: r.number(field("estimate")),
			Value: r.profile(field("value")), Preview: optional(field("preview"), r.whole),
			ProcessNoise: optional(field("process_noise"), r.number), Uncertainty: optional(field("uncertainty"), r.number),
		})
	}
	return disturbances
}

func (r *reader) measurements(n document.Node) (measurements []spec.Measurement) {
	for _, entry := range n.Named() {
		m := spec.Measurement{Name: entry.Key}
		if entry.IsMap() || entry.IsEmpty() {
			field := entry.Fields("equals", "noise", "unit")
			m.Equals, m.Noise, m.Unit = formulaText(field("equals")), r.number(field("noise")), field("unit").Text()
		} else {
			m.Equals = formulaText(entry)
		}
		measurements = append(measurements, m)
	}
	return measurements
}

func (r *reader) history(n document.Node) (history map[string][]float64) {
	for _, entry := range n.Entries() {
		if history == nil {
			history = map[string][]float64{}
		}
		history[entry.Key] = r.series(entry, r.value)
	}
	return history
}
