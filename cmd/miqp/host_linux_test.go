package main

// These tests are of the program as a process: the test binary runs itself under a shell that sets the scene.

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/internal/atomicfile"
)

const roleVariable = "MIQP_TEST_ROLE"

func TestMain(m *testing.M) {
	switch os.Getenv(roleVariable) {
	case "program":
		main()
	case "writer": // stays in the middle of a file until its input ends
		watchSignals()
		fmt.Println(atomicfile.Write(os.Args[1], func(w io.Writer) error {
			fmt.Println("writing")
			_, err := io.Copy(w, os.Stdin)
			return err
		}))
	default:
		m.Run()
	}
}

func process(t *testing.T, role, preamble string, args ...string) *exec.Cmd {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "sh", append([]string{"-c", preamble + `; exec "$0" "$@"`, os.Args[0]}, args...)...)
	cmd.Env = append(os.Environ(), roleVariable+"="+role)
	return cmd
}

// signalWriter sends the signals to a process that is half way through a file, and returns the one that ended it.
func signalWriter(t *testing.T, preamble, path string, signals ...syscall.Signal) syscall.Signal {
	t.Helper()
	cmd := process(t, "writer", preamble, path)
	_, err := cmd.StdinPipe()
	require.NoError(t, err)
	stdout, err := cmd.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start())
	_, err = bufio.NewReader(stdout).ReadString('\n')
	require.NoError(t, err)
	for _, s := range signals {
		require.NoError(t, cmd.Process.Signal(s))
	}
	require.Error(t, cmd.Wait())
	return cmd.ProcessState.Sys().(syscall.WaitStatus).Signal()
}

func TestASignalLeavesNoTemporaryFile(t *testing.T) {
	path := fileHolding(t, "old.lp", "old")
	assert.Equal(t, syscall.SIGTERM, signalWriter(t, ":", path, syscall.SIGTERM))
	entries, err := os.ReadDir(filepath.Dir(path))
	require.NoError(t, err)
	assert.Len(t, entries, 1)
	assert.Equal(t, "old", textOf(t, path))
}

func TestAnIgnoredInterruptStaysIgnored(t *testing.T) {
	assert.Equal(t, syscall.SIGTERM, signalWriter(t, "trap '' INT", filepath.Join(t.TempDir(), "new.lp"), syscall.SIGINT, syscall.SIGTERM))
}

func TestALimitOnDataIsHeeded(t *testing.T) {
	if info, _ := debug.ReadBuildInfo(); slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		t.Skip("the race detector cannot start under the limit")
	}
	path := fileHolding(t, "wide.json", `{"version": 1, "f": [`+strings.Repeat("0,", 3_000_000)+"0]}")
	cmd := process(t, "program", "ulimit -d 400000", "convert", path, "-")
	output, _ := cmd.CombinedOutput()
	assert.Equal(t, int(exitRefused), cmd.ProcessState.ExitCode())
	assert.Regexp(t, `^miqp: .*MiB of memory that it may have\n$`, string(output))
}
