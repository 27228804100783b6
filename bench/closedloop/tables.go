package main

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/miqp/miqp/internal/timing"
)

// result is everything that was measured on one plant.
type result struct {
	plant      string
	hybrid     bool
	warm, cold *performance
	peers      map[string]*performance
	deadlines  [][]string
}

func (t *performance) mean() float64  { return stat.Mean(t.Seconds, nil) }
func (t *performance) worst() float64 { return slices.Max(t.Seconds) }

func seconds(s float64) string     { return timing.Brief(time.Duration(s * float64(time.Second))) }
func percent(share float64) string { return fmt.Sprintf("%.1f%%", 100*share) }

func factor(ratio float64) string {
	if ratio >= 10 {
		return fmt.Sprintf("%.0fx", ratio)
	}
	return fmt.Sprintf("%.2fx", ratio)
}

func printTable(w io.Writer, title string, header []string, rows [][]string) {
	fmt.Fprintf(w, "### %s\n\n| %s |\n|---%s|\n", title, strings.Join(header, " | "), strings.Repeat("|--:", len(header)-1))
	for _, row := range rows {
		fmt.Fprintf(w, "| %s |\n", strings.Join(row, " | "))
	}
	fmt.Fprintln(w)
}

func printTables(w io.Writer, results []result) {
	var reuse, deadlines [][]string
	for _, r := range results {
		steps := float64(len(r.warm.Seconds))
		reuse = append(reuse, []string{
			r.plant, seconds(r.warm.mean()), seconds(r.warm.worst()), fmt.Sprintf("%.1f", float64(r.warm.nodes)/steps),
			seconds(r.cold.mean()), fmt.Sprintf("%.1f", float64(r.cold.nodes)/steps), factor(r.cold.mean() / r.warm.mean()),
		})
		deadlines = append(deadlines, r.deadlines...)
	}
	printTable(w, "Reuse against `--cold`",
		[]string{"plant", "mean step", "worst step", "nodes a step", "cold mean step", "cold nodes a step", "speed-up"}, reuse)
	printPeer(w, "DAQP", results)
	printPeer(w, "Gurobi", results)
	printTable(w, "A deadline of "+timing.Brief(deadline), deadlineHeader, deadlines)
}

// speedUps holds, for some plants, how many times longer a peer's mean and worst steps are.
type speedUps struct{ means, worsts []float64 }

func (s *speedUps) add(mean, worst float64) {
	s.means, s.worsts = append(s.means, mean), append(s.worsts, worst)
}

func (s *speedUps) row(plants string) []string {
	bold := func(ratios []float64) string { return "**" + factor(stat.GeometricMean(ratios, nil)) + "**" }
	return []string{fmt.Sprintf("geometric mean, %d %s", len(s.means), plants), "", "", bold(s.means), bold(s.worsts), "", "", ""}
}

func printPeer(w io.Writer, peer string, results []result) {
	var rows [][]string
	var hybrid, solved speedUps
	for _, r := range results {
		t := r.peers[peer]
		if t == nil {
			continue
		}
		mean, worst := t.mean()/r.warm.mean(), t.worst()/r.warm.worst()
		rows = append(rows, []string{
			r.plant, seconds(t.mean()), seconds(t.worst()), factor(mean), factor(worst), fmt.Sprint(t.Stopped), fmt.Sprint(t.Wrong), t.Form,
		})
		if r.hybrid {
			hybrid.add(mean, worst)
		}
		if r.hybrid && 2*(t.Stopped+t.Wrong) < len(t.Seconds) {
			solved.add(mean, worst)
		}
	}
	if hybrid.means != nil {
		rows = append(rows, hybrid.row("hybrid plants"))
	}
	if solved.means != nil && len(solved.means) < len(hybrid.means) {
		rows = append(rows, solved.row("that it mostly solves"))
	}
	if rows != nil {
		printTable(w, "Against "+peer,
			[]string{"plant", "its mean step", "its worst step", "speed-up, mean", "speed-up, worst", "stopped", "wrong", "form"}, rows)
	}
}
