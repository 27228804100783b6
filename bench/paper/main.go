// Command paper repeats the experiments of Arnström, Bemporad and Axehill (IEEE TAC, 2022, section V)
// with package daqp and its peers. It prints Markdown tables and draws the figures.
// See docs/experiments.md.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/miqp/miqp/bench/internal/suite"
	"github.com/miqp/miqp/internal/plot"
)

// primalTolerance and proximalWeight are the paper's, for both implementations of its method. The first is DAQP's default.
const (
	primalTolerance = 1e-6
	proximalWeight  = 1e-4
)

const allPeers = "daqp,osqp,qpoases,hpipm"

// experiment measures, and returns its tables and the panels of its figure.
type experiment func(ctx context.Context, peers peers) (*suite.Report, []*plot.Panel, error)

func main() {
	figure := flag.Int("figure", 0, "the figure to make, 1 or 2; 0 makes both")
	names := flag.String("peers", allPeers, "the peers to run, separated by commas; empty for none")
	images := flag.String("images", ".", "the folder for figure1.png and figure2.png")
	page := flag.String("page", "", suite.PageUsage)
	flag.Parse()
	chosen := peers{versions: map[string]string{}, names: strings.FieldsFunc(*names, func(r rune) bool { return r == ',' })}
	unknown := slices.ContainsFunc(chosen.names, func(name string) bool { return !slices.Contains(strings.Split(allPeers, ","), name) })
	if unknown || flag.NArg() > 0 || *figure < 0 || *figure > 2 {
		flag.Usage()
		os.Exit(2)
	}
	for i, e := range []experiment{conditioning, aircraft} {
		if *figure != 0 && *figure != i+1 {
			continue
		}
		if err := run(e, chosen, *page, filepath.Join(*images, fmt.Sprintf("figure%d.png", i+1))); err != nil {
			fmt.Fprintln(os.Stderr, "paper:", err)
			os.Exit(1)
		}
	}
}

func run(e experiment, p peers, page, image string) error {
	if err := plot.Check(image); err != nil {
		return err
	}
	r, panels, err := e(context.Background(), p)
	if err != nil {
		return err
	}
	fmt.Println(r)
	return errors.Join(r.Update(page), plot.Save(image, panels...))
}
