// Command instructions counts the instructions that an arm64 processor executes, with the NEON kernels and without.
// It needs Linux, the go command, a C compiler and qemu-aarch64. See bench/README.md.
package main

import (
	"bytes"
	_ "embed"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/miqp/miqp/bench/internal/suite"
)

const (
	qemu     = "qemu-aarch64"
	workload = "github.com/miqp/miqp/bench/instructions/workload"
)

//go:embed plugin/count.c
var pluginSource []byte

// tally is one line of the workload's output.
type tally struct {
	kind, name, iterations string
	instructions           int64
}

func main() { suite.Main(run) }

func run(args []string, stdout, log io.Writer) error {
	flags := flag.NewFlagSet("instructions [flags]", flag.ContinueOnError)
	flags.SetOutput(log)
	page := flags.String("page", "", suite.PageUsage)
	if err := flags.Parse(args); err != nil {
		return err
	}
	if flags.NArg() > 0 {
		return fmt.Errorf("unexpected argument %q: the problems are fixed", flags.Arg(0))
	}
	folder, err := os.MkdirTemp("", "instructions")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder) //nolint:errcheck // a leftover folder spoils no figure
	plugin, program := filepath.Join(folder, "count.so"), filepath.Join(folder, "workload")
	if err := buildPlugin(plugin); err != nil {
		return err
	}
	plain, err := measure(plugin, program, "purego")
	if err != nil {
		return err
	}
	neon, err := measure(plugin, program, "")
	if err != nil {
		return err
	}
	r := report(plain, neon)
	fmt.Fprint(stdout, r)
	return r.Update(*page)
}

func output(command *exec.Cmd) (string, error) {
	var complaint bytes.Buffer
	command.Stderr = &complaint
	text, err := command.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%s", command.Args[0], err, &complaint)
	}
	return string(text), nil
}

func buildPlugin(path string) error {
	banner, err := output(exec.Command(qemu, "-version"))
	if err != nil {
		return err
	}
	var release int
	if _, err := fmt.Sscanf(banner, qemu+" version %d.", &release); err != nil {
		return fmt.Errorf("reading the version from %q: %w", banner, err)
	}
	version := 1
	if release >= 9 { // which refuses plugins of the first interface
		version = 2
	}
	compile := exec.Command("cc", "-O2", "-Wall", "-Wextra", "-Werror", "-shared", "-fPIC",
		fmt.Sprint("-DINTERFACE_VERSION=", version), "-o", path, "-x", "c", "-")
	compile.Stdin = bytes.NewReader(pluginSource)
	_, err = output(compile)
	return err
}

// measure builds the workload with the given tags and runs it under the plugin.
func measure(plugin, program, tags string) ([]tally, error) {
	build := exec.Command("go", "build", "-tags", tags, "-o", program, workload)
	build.Env = append(os.Environ(), "GOARCH=arm64", "CGO_ENABLED=0")
	if _, err := output(build); err != nil {
		return nil, err
	}
	emulate := exec.Command(qemu, "-plugin", plugin, program)
	// Preemption follows the clock, and a pool of memory is kept for each processor.
	emulate.Env = append(os.Environ(), "GODEBUG=asyncpreemptoff=1", "GOMAXPROCS=1")
	text, err := output(emulate)
	if err != nil {
		return nil, err
	}
	var tallies []tally
	for line := range strings.Lines(text) {
		fields := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
		instructions, err := strconv.ParseInt(fields[0], 10, 64)
		if err != nil || len(fields) != 4 {
			return nil, fmt.Errorf("the line %q is not a count, a kind, a name and iterations", line)
		}
		tallies = append(tallies, tally{kind: fields[1], name: fields[2], iterations: fields[3], instructions: instructions})
	}
	return tallies, nil
}

// report relies on both builds doing the same work in the same order.
func report(plain, neon []tally) *suite.Report {
	r := suite.NewReport("Instructions executed on arm64", nil)
	ratio := func(i int) string {
		return suite.MeanRatio([]float64{float64(plain[i].instructions) / float64(neon[i].instructions)})
	}
	r.Figures("arm kernels", 1, "kernel", "plain Go", "NEON", "ratio")
	for i, t := range plain {
		if t.kind == "kernel" {
			r.Row(t.name, fmt.Sprint(t.instructions), fmt.Sprint(neon[i].instructions), ratio(i))
		}
	}
	millions := func(t tally) string {
		return fmt.Sprintf("%s (%s)", suite.Digits(float64(t.instructions)/1e6), t.iterations)
	}
	r.Figures("arm solves", 1, "problem, engine", "plain Go", "NEON", "ratio")
	for i, t := range plain {
		if t.kind == "solve" {
			r.Row(t.name, millions(t), millions(neon[i]), ratio(i))
		}
	}
	return r
}
