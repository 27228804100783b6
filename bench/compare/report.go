package main

import (
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/miqp/miqp/bench/internal/suite"
)

func (c *comparison) report() *suite.Report {
	r := c.NewReport("miqp beside other solvers", c.versions)
	r.Ratios()
	for _, set := range suite.BySet(c.cases) {
		for _, peer := range c.peers {
			r.Tally(c.cases[set[0]].Set, peer, c.tally(set, peer))
		}
	}
	c.addPlants(r)

	r.Paragraph("Milliseconds (nodes):")
	r.Figures("times", 1, append([]string{"problem", "variables", "rows", "answer", "miqp"}, c.peers...)...)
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

// addPlants splits the hybrid set, whose ratios differ a hundredfold from one kind of plant to another.
func (c *comparison) addPlants(r *suite.Report) {
	plants := map[string][]int{}
	for i, problem := range c.cases {
		if problem.Set == "hybrid" && problem.Family != "" {
			plants[problem.Family] = append(plants[problem.Family], i)
		}
	}
	if len(plants) > 0 {
		r.PlantRatios()
	}
	for _, plant := range slices.Sorted(maps.Keys(plants)) {
		for _, peer := range c.peers {
			r.Tally(plant, peer, c.tally(plants[plant], peer))
		}
	}
}

func (c *comparison) tally(set []int, peer string) (t suite.Tally) {
	for _, i := range set {
		ours, theirs := c.ours[i], c.theirs[peer][i]
		if theirs.Status == suite.Skipped {
			t.Skipped++
			continue
		}
		if !ours.Solved() {
			t.OursUnsolved++
		}
		switch {
		case theirs.Status == refuted:
			t.Wrong++
		case !theirs.Solved():
			t.Unsolved++
		case ours.Solved():
			t.Ratios = append(t.Ratios, theirs.Seconds/ours.Seconds)
		}
	}
	return t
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
