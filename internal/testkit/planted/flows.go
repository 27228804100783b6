package planted

import (
	"math"

	"github.com/miqp/miqp/model"
)

// mostCharges bounds the binaries that a family ties to its flows.
const mostCharges = 6

// flow adds a variable of up to that size, which is often planted at zero and seldom at its capacity.
func (b *builder) flow(size, unit float64) model.Var {
	at := pick(b, 0.0, 1, 1, 1) * unit * b.whole(0, size/unit)
	return b.continuous(0, at, size)
}

// charge adds a binary without which the flow is zero.
func (b *builder) charge(flow model.Var, size float64) {
	open := b.binary(1)
	if b.point[flow] == 0 && !b.oneIn(4) {
		b.point[open] = 0
	}
	b.AddRow("", -inf, 0, flow.Times(1), open.Times(-size))
	// Opening is dear, which tempts a search to close what must stay open. A cost on a closed one keeps the point optimal.
	if b.point[open] == 0 && b.oneIn(2) {
		b.AddCost(pick(b, 1, size), open)
	}
}

// flows adds flows of up to 1e9, and the charges of some of them.
func (b *builder) flows(variables int) []model.Var {
	size, unit := math.Pow10(b.between(6, 9)), pick(b, 1, 1, 0.125, 1000)
	charges := b.between(0, min(mostCharges, variables/3))
	flows := make([]model.Var, variables-charges)
	for k := range flows {
		flows[k] = b.flow(size, unit)
	}
	for _, flow := range b.some(flows, charges) {
		b.charge(flow, size)
	}
	return flows
}

// balances ties large flows by sparse equalities: often enough to fix them all, and sometimes more.
func balances(b *builder, variables int) {
	flows := b.flows(variables)
	n := len(flows)
	for range pick(b, 1+n/2, n-1, n-1, n, n+2) {
		b.equality(b.combination(b.some(flows, pick(b, 1, 2, 2, 3, 3, 3, 4, 5)), 20)...)
	}
}

// network conserves large flows at the nodes of a graph. Its arcs may lose a share, or change the units.
func network(b *builder, variables int) {
	arcs := b.flows(variables)
	nodes := make([][]model.Term, b.between(2, 1+len(arcs)))
	gain := pick(b,
		func() float64 { return 1 },
		func() float64 { return b.hundredths(0.8, 1) },
		func() float64 { return pick(b, 1, 1, 3.6, 1e-3, 0.95) })
	for k, arc := range arcs {
		// The first arcs make a tree, so that every node has one.
		to := 1 + k%(len(nodes)-1)
		from := b.between(0, to-1)
		if b.oneIn(3) {
			from, to = to, from
		}
		nodes[from], nodes[to] = append(nodes[from], arc.Times(-1)), append(nodes[to], arc.Times(gain()))
	}
	// With the first node's row too, the rows of a lossless network are dependent.
	for _, terms := range nodes[b.between(0, 1):] {
		b.equality(terms...)
	}
}

// signals is a pneumatic line. Pressures near 101,325 drive leaks near 1e-4, which in turn change the pressures.
func signals(b *builder, variables int) {
	const atmosphere, leakSize = 101325, 1e-4
	swing, bits := pick(b, 1.0, 50, 5000), pick(b, 4, 12, 24)
	pressure := func() model.Var {
		at := atmosphere + b.whole(-4*swing, 4*swing)/4
		return b.continuous(pick(b, atmosphere-swing, atmosphere-swing, 0), at, atmosphere+swing)
	}
	conductance, capacity := leakSize/swing, swing/leakSize
	valves := b.between(0, mostCharges)
	last := pressure()
	for len(b.Variables)+2 <= variables {
		leak := b.continuous(0, pick(b, 0.0, 1, 1, 1)*shortened(leakSize*b.hundredths(0.1, 2), bits), 3*leakSize)
		next, law := pressure(), b.between(0, 3)
		if law != 0 {
			c := conductance * b.hundredths(0.5, 2)
			b.equality(leak.Times(1), last.Times(-c), next.Times(c))
		}
		if law <= 1 {
			b.equality(next.Times(1), last.Times(-pick(b, 1, 0.99, 0.9999)), leak.Times(capacity*b.hundredths(0.1, 1)))
		}
		if valves > 0 && len(b.Variables) < variables && b.oneIn(2) {
			valves--
			b.charge(leak, pick(b, 3*leakSize, 1, atmosphere))
		}
		last = pick(b, next, next, next, last)
	}
}
