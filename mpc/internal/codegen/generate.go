// Package codegen writes a plant's controller as plain C.
//
// The solver is the C files of the folder c. The generator adds the plant's sizes, tables and formulas,
// and leaves out the parts that the plant does not need.
package codegen

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/miqp/miqp/mpc/internal/causal"
	"github.com/miqp/miqp/mpc/internal/compiled"
	"github.com/miqp/miqp/mpc/internal/forward"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// Options says how to write a controller.
type Options struct {
	// Name begins every name in the header. If empty, it is made from the plant's.
	Name   string
	Single bool
}

// Code is a generated controller.
type Code struct {
	Name  string
	Files map[string]string // the header, the C file, an example, and a CMake file
	// Flash and RAM are estimates for a 32-bit ARM, in bytes. RAM includes the stack.
	Flash, RAM int
	Method     string
	Warnings   []string
	Given      []string
}

// generator writes one controller.
type generator struct {
	*layout
	writer
	plant     *compiled.Plant
	reaction  *stage.Reaction // nil if the C needs none
	sizes     sizes
	mostTerms int // of a row
	longest   int // of the tables that a place indexes
	warnings  []string
}

var validName = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9]*(_[A-Za-z0-9]+)*$`)

// Generate returns the controller of a plant. The same plant gives the same bytes.
func Generate(p *compiled.Plant, o Options) (*Code, error) {
	name := cmp.Or(o.Name, defaultName(p.System.Name))
	if !validName.MatchString(name) || isReserved(name) {
		return nil, fmt.Errorf("the name %q must be letters, digits and single underscores, begin with a letter, and be none of %s", name, strings.Join(reserved, ", "))
	}
	g := &generator{plant: p, reaction: reactionOf(p), warnings: slices.Clone(p.Warnings), writer: writer{single: o.Single, executed: map[string]int{}}, sizes: sizes{"SINGLE": count(o.Single)}}
	search, r, err := chooseMethod(p, o)
	if err != nil {
		return nil, err
	}
	if search != nil {
		err = g.begin(search.Problem)
	} else {
		err = g.begin(r.Problem)
	}
	if err != nil {
		return nil, err
	}
	if search != nil {
		g.writeSearch(search)
	} else {
		g.writeQP(r)
		g.writeLevels(forward.Follow(r.Problem), false)
	}
	g.writeCost(sweep{comment: "The plant's cost of a plan.", signature: "real cost_of(const real *x)", pointers: []string{"x"}}, g.problem.Costs, false)
	g.writeFeeds()
	g.writeKnown()
	g.writeEstimates()
	if g.reaction != nil {
		g.writeReaction(g.reaction)
	}
	if len(p.Measurements) > 0 {
		g.writeFilter(g.reaction)
	}
	if p.HasSafe {
		g.writeSafe()
	}
	g.writeFinish()
	g.writeInitial()
	switch {
	case g.longest > mostPlaces:
		return nil, tooLarge(p, "a table would have %d entries, where the C takes %d", g.longest, mostPlaces)
	case g.overflows:
		return nil, p.Errorf("", "some of the controller's numbers are too large for single precision; rescale the plant, or use double precision")
	}
	return g.finish(name), nil
}

// reserved are the names whose files would clash with the example or with C's own, and the prefix of the signals.
var reserved = []string{"main", "math", "string", "stdio", "s"}

func isReserved(name string) bool { return slices.Contains(reserved, strings.ToLower(name)) }

func defaultName(plant string) string {
	name := strings.Trim(notInName.ReplaceAllString(plant, "_"), "_")
	if !validName.MatchString(name) || isReserved(name) {
		return strings.TrimSuffix("mpc_"+name, "_")
	}
	return name
}

func (g *generator) begin(c *causal.Problem) error {
	g.layout = newLayout(g.plant, c, dataExpressions(g.plant, g.reaction))
	if err := g.refuseSampling(); err != nil {
		return err
	}
	if g.cells() > mostPlaces {
		return tooLarge(g.plant, "a plan would have %d numbers, where the C takes %d", g.cells(), mostPlaces)
	}
	g.set(sizes{"WIDTH": g.width(), "DEPTH": c.System.Depth, "HORIZON": c.System.Horizon})
	var names []string
	for _, signal := range g.signals {
		names = append(names, g.names[signal])
	}
	fmt.Fprintf(&g.text, "\n/* The columns of a timeline. */\nenum {\n    %s\n};\n", strings.Join(names, ",\n    "))
	return nil
}

func (g *generator) set(s sizes) { maps.Copy(g.sizes, s) }

func (g *generator) warn(format string, args ...any) {
	g.warnings = append(g.warnings, fmt.Sprintf(format, args...))
}

// blocks returns an empty block for each turn.
func (g *generator) blocks() []block { return make([]block, g.problem.System.Horizon) }
