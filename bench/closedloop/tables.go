package main

import (
	"fmt"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/miqp/miqp/bench/internal/peer"
	"github.com/miqp/miqp/bench/internal/suite"
	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/internal/timing"
)

// result is everything that was measured on one plant.
type result struct {
	plant      string
	hybrid     bool
	warm, cold *performance
	peers      map[string]peer.Reply
	deadlines  [][]string
}

func (p *performance) mean() float64  { return stat.Mean(p.seconds, nil) }
func (p *performance) worst() float64 { return slices.Max(p.seconds) }

func (p *performance) nodesPerStep() string {
	return fmt.Sprintf("%.1f", float64(p.nodes)/float64(len(p.seconds)))
}

func seconds(s float64) string     { return timing.Brief(time.Duration(s * float64(time.Second))) }
func percent(share float64) string { return fmt.Sprintf("%.1f%%", 100*share) }

// peerLoop is how a peer did on a loop.
type peerLoop struct {
	performance
	variant string
	stopped bool // by the time limit, at its last step
	wrong   int  // the other steps that lack a right answer
}

// peerLoop returns nil if the peer did not take the plant.
func (r result) peerLoop(name string) *peerLoop {
	runs := r.peers[name].Runs
	if len(runs) == 0 {
		return nil
	}
	l := &peerLoop{variant: runs[0].Variant}
	for _, o := range runs[0].Steps {
		l.seconds = append(l.seconds, o.Seconds)
		switch {
		case o.Status == bnb.TimeLimit.String():
			l.stopped = true
		case !o.Right:
			l.wrong++
		}
	}
	return l
}

func report(results []result) *suite.Report {
	versions := map[string]string{}
	for _, r := range results {
		for name, reply := range r.peers {
			if reply.Version != "" {
				versions[name] = reply.Version
			}
		}
	}
	page := suite.NewReport("The controller in closed loop", versions)
	addRatios(page, results)
	addPeers(page, results)
	page.Paragraph("Reuse against `--cold`:")
	page.Figures("reuse", 1, "plant", "mean step", "worst step", "nodes a step", "cold mean step", "cold nodes a step", "gain")
	for _, r := range results {
		page.Row(r.plant, seconds(r.warm.mean()), seconds(r.warm.worst()), r.warm.nodesPerStep(),
			seconds(r.cold.mean()), r.cold.nodesPerStep(), suite.Digits(r.cold.mean()/r.warm.mean())+"x")
	}
	page.Paragraph("A deadline of %s:", timing.Brief(deadline))
	page.Figures("deadline", 2, deadlineHeader...)
	for _, r := range results {
		for _, row := range r.deadlines {
			page.Row(row...)
		}
	}
	return page
}

// addRatios compares mean steps. The plants without integers are a set of their own.
func addRatios(page *suite.Report, results []result) {
	page.Ratios()
	for _, set := range []struct {
		name   string
		hybrid bool
	}{{"closed loop, hybrid", true}, {"closed loop, QP", false}} {
		members := slices.DeleteFunc(slices.Clone(results), func(r result) bool { return r.hybrid != set.hybrid })
		for _, name := range peerNames {
			page.Tally(set.name, name, tally(members, name))
		}
	}
}

func tally(results []result, name string) (t suite.Tally) {
	for _, r := range results {
		switch l := r.peerLoop(name); {
		case l == nil:
			t.Skipped++
		case l.stopped:
			t.Unsolved++
		case l.wrong > 0:
			t.Wrong++
		default:
			t.Ratios = append(t.Ratios, l.mean()/r.warm.mean())
		}
	}
	return t
}

func addPeers(page *suite.Report, results []result) {
	page.Paragraph("The peers' steps:")
	page.Figures("peers in closed loop", 2, "peer", "plant", "mean step", "worst step", "wrong steps", "best variant")
	for _, name := range peerNames {
		for _, r := range results {
			switch l := r.peerLoop(name); {
			case l == nil:
			case l.stopped:
				page.Row(name, r.plant, "-", fmt.Sprintf("stopped at step %d", len(l.seconds)-1), fmt.Sprint(l.wrong), "-")
			default:
				page.Row(name, r.plant, seconds(l.mean()), seconds(l.worst()), fmt.Sprint(l.wrong), l.variant)
			}
		}
	}
}
