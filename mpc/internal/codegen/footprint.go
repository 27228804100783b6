package codegen

import (
	"regexp"
	"strconv"
	"strings"
)

var (
	structure = regexp.MustCompile(`(?s)struct (\w*) ?\{\n(.*?)\n\}`)
	member    = regexp.MustCompile(`(?m)^    (struct \w+|(?:(?:un)?signed |long )?\w+) ([^;]+);`)
	extent    = regexp.MustCompile(`\[(\d+)\]`)
)

// structBytes returns the size of the last struct of a header, on a 32-bit ARM.
func (g *generator) structBytes(header string) (size int) {
	bytes := map[string]int{"NAME_real": g.realBytes(), "int": 4, "long": 4, "long long": 8, "unsigned short": 2, "signed char": 1, "unsigned char": 1}
	aligned := func(size, to int) int { return (size + to - 1) / to * to }
	for _, s := range structure.FindAllStringSubmatch(header, -1) {
		size = 0
		for _, m := range member.FindAllStringSubmatch(s[2], -1) {
			size = aligned(size, min(bytes[m[1]], g.realBytes()))
			for declarator := range strings.SplitSeq(m[2], ",") {
				entries := 1
				for _, e := range extent.FindAllStringSubmatch(declarator, -1) {
					n, _ := strconv.Atoi(e[1]) // the pattern has only digits
					entries *= n
				}
				size += entries * bytes[m[1]]
			}
		}
		size = aligned(size, g.realBytes())
		bytes["struct "+s[1]] = size
	}
	return size
}

// stackBytes bounds the stack. Only the observers keep arrays there.
func (g *generator) stackBytes() int {
	const frames = 700
	estimates := g.sizes["ESTIMATES"]
	return frames + g.realBytes()*(estimates+1)*(estimates+g.sizes["EQUATIONS"]) + 3*g.realBytes()*g.sizes["UNKNOWNS"] + 4*g.sizes["TURNS"]
}

// flashBytes estimates the code from what GCC makes of the parts at -O2 for a Cortex-M7. The tables are exact.
func (g *generator) flashBytes() int {
	const perOperation = 3
	code := 700 + perOperation*g.operations
	for size, bytes := range map[string]int{"QP": 4000, "TREE": 3000, "LOGIC": 700, "FLAT": 500, "FEEDS": 500, "ESTIMATES": 600, "FILTER": 1200} {
		code += bytes * min(1, g.sizes[size])
	}
	return code + g.tableBytes
}

// work bounds the operations of a step: those that it takes in any case, and those of each unit of work.
func (g *generator) work(working int) (fixed, unit int) {
	return 0, working
}
