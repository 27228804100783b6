package main

import (
	"context"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/bnb"
)

// logOf reports every 100 ms for twelve seconds, with new best points at 0.3 s and 2.05 s.
func logOf(live bool) string {
	var text strings.Builder
	log := progressLog{print: func(s string) { text.WriteString(s) }, live: live}
	for at := time.Duration(0); at <= 12*time.Second; at += 50 * time.Millisecond {
		improved := at == 300*time.Millisecond || at == 2050*time.Millisecond
		if improved || at%(100*time.Millisecond) == 0 {
			log.observe(bnb.Progress{Elapsed: at, Nodes: 7, OpenNodes: 3, Objective: 8, Bound: math.Inf(-1), Gap: math.Inf(1), Improved: improved})
		}
	}
	log.close()
	return text.String()
}

func TestThePipedLogIsPlainAndSparse(t *testing.T) {
	var lines []string
	for line := range strings.Lines(logOf(false)) {
		assert.LessOrEqual(t, len(line), 80)
		lines = append(lines, strings.Join(strings.Fields(line), " "))
	}
	assert.Equal(t, []string{
		"time nodes open incumbent bound gap", "* 0.9s 7 3 8 - -", "* 2.0s 7 3 8 - -", "6.6s 7 3 8 - -", "11.1s 7 3 8 - -",
	}, lines)
}

func TestTheTerminalLogRewritesItsLastLine(t *testing.T) {
	text := logOf(true)
	assert.Equal(t, 5, strings.Count(text, "\n"))
	assert.Greater(t, strings.Count(text, eraseLine), 30)
	assert.True(t, strings.HasSuffix(text, eraseLine))
}

func TestQuietWatchesNothing(t *testing.T) {
	b := solveBatch{solveFlags: &solveFlags{quiet: true}}
	assert.Nil(t, b.newWatcher(solveJob{}).attach(bnb.Options{}).Progress)
}

func TestCtrlCReportsAndWritesTheBestPoint(t *testing.T) {
	file, folder := endlessFile(t), t.TempDir()
	self, err := os.FindProcess(os.Getpid())
	require.NoError(t, err)
	watchSignals()
	interrupt := sync.OnceValue(func() error { return self.Signal(os.Interrupt) })
	atFirstPoint := writerFunc(func(line []byte) (int, error) {
		if strings.Contains(string(line), "*") {
			assert.NoError(t, interrupt())
		}
		return len(line), nil
	})
	var stdout strings.Builder
	args := []string{"solve", file, dispatchFile, "--json", "--time-limit", "60", "--solution", filepath.Join(folder, "{name}.sol")}
	require.Equal(t, exitLimit, run(t.Context(), args, nil, &stdout, atFirstPoint))

	lines := transcript{stdout: stdout.String()}.objects(t)
	require.Len(t, lines, 2)
	assert.Equal(t, "interrupted", lines[0]["status"])
	assert.Subset(t, lines[1], jsonObject{"file": dispatchFile, "status": "interrupted", "x": nil})
	checked := runMIQP(t, "check", file, filepath.Join(folder, "endless.sol"), "--json").object(t, exitOK)
	assert.Equal(t, lines[0]["objective"], checked["objective"])
}

func TestAnInterruptDoesNotWaitForStandardInput(t *testing.T) {
	stdin, feed := io.Pipe()
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		_, _ = feed.Write([]byte("NAME")) // returns once the program is reading
		cancel()
	}()
	var stdout strings.Builder
	assert.Equal(t, exitLimit, run(ctx, []string{"solve", "-"}, stdin, &stdout, io.Discard))
	assert.Contains(t, stdout.String(), "interrupted")
	assert.NoError(t, feed.Close())
}

func TestPlotShowsBothCurves(t *testing.T) {
	path := filepath.Join(t.TempDir(), "search.svg")
	require.Equal(t, exitOK, runMIQP(t, "solve", dispatchFile, "--plot", path).status)
	for _, text := range []string{">incumbent<", ">bound<", "dispatch.lp: optimal"} {
		assert.Contains(t, textOf(t, path), text)
	}
	require.Equal(t, exitNoSolution, runMIQP(t, "solve", clashFile, "--plot", path).status)
	assert.Contains(t, textOf(t, path), "clash.lp: infeasible")
}

func TestALongTraceStaysSmall(t *testing.T) {
	var trace searchTrace
	for at := time.Duration(0); at < time.Hour; at += 10 * time.Millisecond {
		trace.observe(bnb.Progress{Elapsed: at})
	}
	assert.InDelta(t, 2000, len(trace.points), 1000)
}
