package main

import (
	"fmt"
	"slices"

	"github.com/miqp/miqp/bench/internal/suite"
)

// result is everything that was measured on one plant.
type result struct {
	plant       string
	hybrid      bool
	flash, ram  int
	host, board *heat // the board's may be nil
}

// ratio is DAQP's figure over ours. There is none unless DAQP solved every step.
func (h *heat) ratio(figure func(ticks) float64) []float64 {
	if h == nil || h.daqp.failure != "" {
		return nil
	}
	return []float64{figure(h.daqp.ticks) / figure(h.ours)}
}

// cells returns our figure, DAQP's, and their ratio.
func (h *heat) cells(figure func(ticks) float64) []string {
	theirs := h.daqp.failure
	if theirs == "" {
		theirs = suite.Digits(figure(h.daqp.ticks) / 1e3)
	}
	return []string{suite.Digits(figure(h.ours) / 1e3), theirs, suite.MeanRatio(h.ratio(figure))}
}

func (h *heat) row(plant string) []string {
	variant := h.daqp.variant
	if h.daqp.failure != "" {
		variant = "-"
	}
	return slices.Concat([]string{plant}, h.cells(ticks.mean), h.cells(ticks.worst), []string{variant})
}

var headings = []string{"plant", "mean step", "DAQP's mean", "ratio of means", "worst step", "DAQP's worst", "ratio of worsts", "DAQP's variant"}

func kilobytes(bytes int) string {
	if bytes == 0 {
		return "-"
	}
	return suite.Digits(float64(bytes) / 1e3)
}

func report(results []result) *suite.Report {
	versions := map[string]string{}
	for _, r := range results {
		if r.host.daqp.version != "" {
			versions["daqp"] = r.host.daqp.version
		}
	}
	page := suite.NewReport("Generated C beside DAQP", versions)
	addRatios(page, results)
	page.Paragraph("On this machine, in microseconds:")
	page.Figures("generated C, host", 1, headings...)
	for _, r := range results {
		page.Row(r.host.row(r.plant)...)
	}
	if results[0].board == nil {
		return page
	}
	page.Paragraph("On the Cortex-M7, in thousands of instructions and in kB:")
	page.Figures("generated C, board", 1, slices.Concat(headings, []string{"flash", "RAM", "DAQP's heap"})...)
	for _, r := range results {
		page.Row(append(r.board.row(r.plant), kilobytes(r.flash), kilobytes(r.ram), kilobytes(r.board.daqp.heap))...)
	}
	return page
}

// addRatios sums up the hybrid plants.
func addRatios(page *suite.Report, results []result) {
	var hybrids int
	var host, board []float64
	for _, r := range results {
		if r.hybrid {
			hybrids++
			host, board = append(host, r.host.ratio(ticks.mean)...), append(board, r.board.ratio(ticks.worst)...)
		}
	}
	page.Paragraph("The speed-up is the geometric mean of DAQP's figure over ours, on the hybrid plants whose every step it solved.")
	page.Figures("generated C, ratios", 1, "measure", "speed-up", "least", "most", "plants")
	add := func(measure string, ratios []float64) {
		if n := len(ratios); n > 0 {
			slices.Sort(ratios)
			page.Row(measure, suite.MeanRatio(ratios), suite.MeanRatio(ratios[:1]), suite.MeanRatio(ratios[n-1:]), fmt.Sprintf("%d of %d", n, hybrids))
		}
	}
	add("time of the mean step, here", host)
	add("instructions of the worst step, Cortex-M7", board)
}
