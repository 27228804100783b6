package main

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/internal/text/number"
	"github.com/miqp/miqp/internal/text/source"
	"github.com/miqp/miqp/mpc"
)

// addControllerFlags adds the flags of the commands that run a controller.
func addControllerFlags(cmd *cobra.Command, options *mpc.Options) {
	flags := cmd.Flags()
	flags.DurationVar(&options.Deadline, "deadline", 0, "the `time` allowed for each step, such as 5ms (default: none)")
	flags.DurationVar(&options.Setup, "setup", 0, "the `time` allowed for a first plan, before the first step (default: with a deadline, 200ms, or up to 5s until there is one)")
	flags.String("start", "", "begin from the plan in `FILE`, a CSV with a column for each input and a row for each stage")
	flags.BoolVar(&options.Cold, "cold", false, "keep the set-up, but reuse nothing from earlier steps")
	flags.IntVar(&options.Solver.Threads, "threads", 1, "search with up to `N` threads; 0 is all cores")
}

func checkControllerFlags(cmd *cobra.Command, options *mpc.Options) error {
	switch {
	case options.Deadline < 0:
		return usageError(cmd, "--deadline cannot be negative")
	case options.Setup < 0:
		return usageError(cmd, "--setup cannot be negative")
	case options.Cold && startPath(cmd) != "":
		return usageError(cmd, "--cold reuses no plan, so it cannot begin from --start")
	case options.Solver.Threads < 0:
		return usageError(cmd, "--threads cannot be negative")
	case options.Solver.Threads == 0:
		options.Solver.Threads = runtime.GOMAXPROCS(0)
	}
	return nil
}

// startPath is empty for a command without the flag.
func startPath(cmd *cobra.Command) string {
	path, _ := cmd.Flags().GetString("start")
	return path
}

// parameterFlag reads the settings of a flag such as --param, of which a command without it has none.
func parameterFlag(cmd *cobra.Command, flag string) (map[string]float64, error) {
	settings, _ := cmd.Flags().GetStringSlice(flag)
	parameters := map[string]float64{}
	for _, setting := range settings {
		name, text, _ := strings.Cut(setting, "=")
		value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
		if err != nil || !numeric.Finite(value) {
			return nil, usageError(cmd, "--%s takes a name and a finite number, as in mass=900, not %q", flag, setting)
		}
		parameters[strings.TrimSpace(name)] = value
	}
	return parameters, nil
}

// readStart reads a starting plan, such as the --csv of an earlier run. It ignores the columns
// that name no input, and leaves open an input that has no column, or an empty cell.
func readStart(path string, inputs []mpc.Signal) ([][]float64, error) {
	rows, err := readTable(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read the start %s: %w", path, err)
	}
	columns := make([]int, len(inputs))
	for i := 0; i < len(inputs) && len(rows) > 0; i++ {
		columns[i] = slices.IndexFunc(rows[0], func(name string) bool { return strings.TrimSpace(name) == inputs[i].Name })
	}
	if len(rows) < 2 || slices.Max(columns) < 0 {
		return nil, fmt.Errorf("%s: a start needs a header that names some of %s, and then a row for each stage", path, signalNames(inputs))
	}
	start := make([][]float64, len(rows)-1)
	for k, row := range rows[1:] {
		for i, column := range columns {
			value, isNumber := math.NaN(), true
			if column >= 0 && strings.TrimSpace(row[column]) != "" {
				value, isNumber = number.Parse(strings.TrimSpace(row[column]))
			}
			if !isNumber || math.IsInf(value, 0) {
				return nil, fmt.Errorf("%s: row %d: %s: %.40q is not a finite number", path, k+2, inputs[i].Name, row[column])
			}
			start[k] = append(start[k], value)
		}
	}
	return start, nil
}

func readTable(path string) ([][]string, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // nothing was written
	text, err := source.Load(file)
	if err != nil {
		return nil, err
	}
	var lines []string
	for line := range strings.Lines(text.Plain()) {
		if strings.TrimSpace(line) == "" {
			line = "\n" // which the reader skips, but counts
		}
		lines = append(lines, line)
	}
	content := strings.Join(lines, "")
	reader := csv.NewReader(strings.NewReader(content))
	// Spreadsheets part their cells as the header shows.
	header, _, _ := strings.Cut(strings.TrimSpace(content), "\n")
	if at := strings.IndexAny(header, ",;\t"); at >= 0 {
		reader.Comma = rune(header[at])
	}
	return reader.ReadAll()
}
