package main

import (
	"context"
	_ "embed"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/miqp/miqp/bench/internal/peer"
	"github.com/miqp/miqp/bench/internal/recording"
	"github.com/miqp/miqp/bnb"
)

//go:embed daqp/replay.c
var replaySource []byte

// daqpFlags come on top of ours. The first three are those of its own build, and the others leave out what a loop does not need.
var daqpFlags = strings.Fields("-fassociative-math -fno-signed-zeros -fno-trapping-math -DDAQP_ASSUME_VALID -DDAQP_NO_SOFT_WEIGHTS")

// fetchDAQP unpacks the sources of the version that python3 has, and returns their folder.
func fetchDAQP(ctx context.Context, folder string) (string, error) {
	output := func(name string, arguments ...string) (string, error) {
		command := exec.CommandContext(ctx, name, arguments...)
		command.Dir, command.Stderr = folder, os.Stderr
		text, err := command.Output()
		return strings.TrimSpace(string(text)), err
	}
	version, err := output("python3", "-c", "from importlib.metadata import version; print(version('daqp'))")
	if err != nil {
		return "", err
	}
	download := strings.Fields("-m pip download --quiet --disable-pip-version-check --no-deps --no-binary daqp daqp==" + version)
	if _, err := output("python3", download...); err != nil {
		return "", err
	}
	_, err = output("tar", "xf", "daqp-"+version+".tar.gz")
	return filepath.Join(folder, "daqp-"+version, "csrc"), err
}

func (m *machine) buildDAQP(ctx context.Context, source string) error {
	source, err := filepath.Abs(source)
	if err != nil {
		return err
	}
	files, _ := filepath.Glob(filepath.Join(source, "src", "*.c"))
	if len(files) == 0 {
		return fmt.Errorf("%s has no src/*.c", source)
	}
	if err := os.Mkdir(m.folder, 0o777); err != nil {
		return err
	}
	if err := os.WriteFile(filepath.Join(m.folder, "replay.c"), replaySource, 0o666); err != nil {
		return err
	}
	return m.target.Link(ctx, m.folder, slices.Concat(daqpFlags, []string{"-I", filepath.Join(source, "include"), "replay.c"}, files)...)
}

// jobFor returns a job that runs each variant once, with no limit.
func jobFor(ctx context.Context, l *recording.Loop) (peer.Job, error) {
	s, err := l.Export(ctx)
	if err == nil && s.Omitted != "" {
		s, err = l.Fenced().Export(ctx)
	}
	return peer.Job{Peer: "daqp_c", Sequences: []*peer.Sequence{s}, Gap: 1e-6, Threads: 1, ClosedLoop: true}, err
}

func timed(job peer.Job, limit time.Duration) peer.Job {
	job.TimeLimit, job.Repeats, job.Budget = limit.Seconds(), 9, 0.4
	return job
}

// The ways in which DAQP's loop gives no ratio.
const (
	skipped  = "skipped"
	timedOut = "time_limit"
	wrong    = "wrong"
	tooSlow  = "too slow to count"
)

// daqpLoop is how DAQP's best variant did.
type daqpLoop struct {
	ticks
	failure                     string
	version, variant, steadiest string
	heap                        int
}

func (m *machine) askDAQP(ctx context.Context, job peer.Job) (daqpLoop, error) {
	job.Program = m.target.Command(m.folder)
	reply, err := peer.Ask(ctx, "python3", job)
	if err != nil {
		return daqpLoop{}, fmt.Errorf("DAQP: %w", err)
	}
	if reply.Skipped != "" {
		fmt.Fprintln(os.Stderr, "DAQP is skipped:", reply.Skipped)
		return daqpLoop{failure: skipped}, nil
	}
	l := summarise(reply.Runs[0])
	l.version = reply.Version
	return l, nil
}

func summarise(run peer.Run) daqpLoop {
	l := daqpLoop{variant: run.Variant, steadiest: run.Steadiest}
	for _, o := range run.Steps {
		l.ticks, l.heap = append(l.ticks, 1e9*o.Seconds), max(l.heap, o.Heap)
		switch {
		case o.Status == bnb.TimeLimit.String():
			l.failure = timedOut
		case !o.Right:
			l.failure = wrong
		}
	}
	return l
}
