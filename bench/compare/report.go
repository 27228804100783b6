package main

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/miqp/miqp/bench/internal/suite"
)

func (c *comparison) report() *suite.Report {
	r := c.NewReport("miqp beside other solvers")
	if len(c.versions) > 0 {
		r.Paragraph("Peers: %s. DAQP and SCIP use one thread.", strings.Join(slices.Sorted(maps.Values(c.versions)), ", "))
	}
	r.Paragraph("The speed-up is the geometric mean of the peer's time over miqp's, on the problems that both solved.")
	r.Table("set", "peer", "both solved", "speed-up", "least", "peer faster", "peer unsolved", "peer wrong", "skipped", "miqp unsolved")
	for _, set := range suite.BySet(c.cases) {
		for _, peer := range c.peers {
			r.Row(c.summary(set, peer)...)
		}
	}

	r.Paragraph("Milliseconds (nodes):")
	r.Table(append([]string{"problem", "variables", "rows", "answer", "miqp"}, c.peers...)...)
	for i, problem := range c.cases {
		cells := []string{
			problem.Name, strconv.Itoa(len(problem.Model.Variables)), strconv.Itoa(len(problem.Model.Rows)),
			answerText(c.ours[i]), c.ours[i].Cell(),
		}
		for _, peer := range c.peers {
			cells = append(cells, c.theirs[peer][i].Cell())
		}
		r.Row(cells...)
	}
	c.addNotes(r)
	return r
}

func (c *comparison) summary(set []int, peer string) []string {
	var ratios []float64
	var faster, unsolved, wrong, skipped, oursUnsolved int
	for _, i := range set {
		ours, theirs := c.ours[i], c.theirs[peer][i]
		if !ours.Solved() {
			oursUnsolved++
		}
		switch {
		case theirs.Status == suite.Skipped:
			skipped++
		case theirs.Status == refuted:
			wrong++
		case !theirs.Solved():
			unsolved++
		case !ours.Solved():
			faster++
		default:
			ratios = append(ratios, theirs.Seconds/ours.Seconds)
			if theirs.Seconds < ours.Seconds {
				faster++
			}
		}
	}
	slices.Sort(ratios)
	cells := []string{c.cases[set[0]].Set, peer, strconv.Itoa(len(ratios)), suite.MeanRatio(ratios), suite.MeanRatio(ratios[:min(1, len(ratios))])}
	for _, count := range []int{faster, unsolved, wrong, skipped, oursUnsolved} {
		cells = append(cells, strconv.Itoa(count))
	}
	return cells
}

// addNotes says why each entry is skipped, wrong or failed, with one row for each cause.
func (c *comparison) addNotes(r *suite.Report) {
	var causes [][3]string
	names := map[[3]string][]string{}
	for _, solver := range append([]string{"miqp"}, c.peers...) {
		runs, isPeer := c.theirs[solver]
		if !isPeer {
			runs = c.ours
		}
		for i, run := range runs {
			if cause := [3]string{solver, run.Status, run.Note}; run.Note != "" {
				if names[cause] == nil {
					causes = append(causes, cause)
				}
				names[cause] = append(names[cause], c.cases[i].Name)
			}
		}
	}
	if len(causes) > 0 {
		r.Table("solver", "status", "cause", "on")
	}
	for _, cause := range causes {
		on := names[cause][0]
		if more := len(names[cause]) - 1; more > 0 {
			on += fmt.Sprintf(" and %d more", more)
		}
		r.Row(cause[0], cause[1], cause[2], on)
	}
}
