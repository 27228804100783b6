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
	frames := 200 + 500*g.sizes["QP"]
	estimates := g.sizes["ESTIMATES"]
	return frames + g.realBytes()*(estimates+1)*(estimates+g.sizes["EQUATIONS"]) + 3*g.realBytes()*g.sizes["UNKNOWNS"] + 4*g.sizes["TURNS"] + g.realBytes()*g.sizes["TABULATED"]*g.sizes["FREE"]
}

// flashBytes estimates the code from what GCC makes of the parts at -O2 for a Cortex-M7. The tables are exact.
func (g *generator) flashBytes() int {
	const perOperation = 4
	code := 1500 + perOperation*g.operations
	for size, bytes := range map[string]int{"QP": 6400, "TREE": 3200, "LOGIC": 700, "FLAT": 500, "FEEDS": 500, "ESTIMATES": 600, "FILTER": 1200} {
		code += bytes * min(1, g.sizes[size])
	}
	return code + g.tableBytes
}

// work bounds the arithmetic operations and comparisons of a step: those that it takes in any case, and those of each
// unit of work. A call of a function such as sin counts as one.
func (g *generator) work(working int) (fixed, unit int) {
	ran := func(functions ...string) (operations int) {
		for _, f := range functions {
			operations += g.executed[f]
		}
		return operations
	}
	size, stages, cells := g.sizes, g.problem.System.Depth+g.problem.System.Horizon+1, g.cells()
	inverse := ran("sweep_backward", "sweep_forward") + 2*cells
	origin := ran("add_gradient", "take_prices", "evaluate_rows") + inverse + 2*cells
	level := ran("advance") + 8
	data := 6*cells + stages*(ran("set_clocks", "compute_known", "derive_measured", "data_are_valid")+size["FEEDS"]*(4+ran("profile")))
	unknowns, estimates := size["UNKNOWNS"], size["ESTIMATES"]
	observer := size["MOST_TRIES"]*ran("try_turn") + (estimates+1)*(data+ran("prediction_errors")+2*estimates*(estimates+size["EQUATIONS"])) +
		unknowns*(ran("propagate_change")+4*unknowns*unknowns) + len(g.plant.Measurements)*10*unknowns*unknowns
	fixed = data + observer + size["FOLLOWING_WORK"]*level + ran("formulas_are_valid", "follow_dynamics", "cost_of", "highest_cost", "finish_plan", "take_aim") + origin + size["LEVELS"]*(4+ran("least_cost"))
	if size["QP"] == 0 {
		return fixed, level + cells
	}
	// An iteration solves with the factor, recovers the plan and prices the rows; it may then refine a few times.
	// A row that it adds is removed at most once, so each unit pays for one of each, and the step for those that it finds.
	const passes = 1 + 4
	square, rows, terms := working*working, size["ROWS"], max(g.mostTerms, size["TABULATED"]*size["FREE"])
	pass := 2*square + 2*terms*working + inverse + 2*cells + ran("evaluate_rows") + 5*rows + 12*(working+size["FLATS"])
	iteration := passes*pass + inverse + 2*terms*working + 4*square + size["FLAT"]*origin
	survey := 20*(size["GATES"]+3*size["DECISIONS"]+size["MOST_CHANGES"]+rows) + 12*size["WATCHES"]*g.mostTerms
	finish := ran("holds", "cost_of") + 2*cells
	fixed += square*working + finish + size["TREE"]*(2*survey+2*cells)
	return fixed + size["LEEWAY"]*fixed, max(iteration, size["TREE"]*(2*survey+finish))
}
