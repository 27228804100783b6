package main

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/miqp/miqp/format"
	"github.com/miqp/miqp/format/sol"
	"github.com/miqp/miqp/model"
)

// stdinPath stands for standard input, or for standard output where a file is to be written.
const stdinPath = "-"

var (
	modelExtensions = []string{"mps", "qps", "lp", "json", "nl", "gz", "bz2"}
	errStdinTwice   = errors.New("standard input can be read only once")
)

// displayName is how messages refer to the input at path.
func displayName(path string) string {
	if path == stdinPath {
		return "standard input"
	}
	return printable(path)
}

// readModel returns the model at path, and the reader's warnings.
func readModel(stdin io.Reader, path string) (m *model.Model, warnings []string, err error) {
	var found []format.Warning
	if path == stdinPath {
		m, found, err = format.Read(stdin, displayName(path))
	} else {
		m, found, err = format.ReadFile(path)
	}
	return m, warningTexts(found), err
}

func warningTexts(warnings []format.Warning) []string {
	var texts []string
	for _, w := range warnings {
		texts = append(texts, w.String())
	}
	return texts
}

// loadModel is readModel for a command that works on one file and just prints the warnings.
func loadModel(cmd *cobra.Command, path string) (*model.Model, error) {
	m, warnings, err := readModel(cmd.InOrStdin(), path)
	printWarnings(cmd.ErrOrStderr(), warnings...)
	return m, err
}

func printWarnings(stderr io.Writer, warnings ...string) {
	for _, w := range warnings {
		fmt.Fprintf(stderr, "miqp: warning: %s\n", w)
	}
}

// arguments accepts from least to most arguments, or any number from least if most is negative.
func arguments(least, most int, wanted string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch {
		case len(args) < least:
			return usageError(cmd, "%s needs %s", cmd.Name(), wanted)
		case most >= 0 && len(args) > most:
			return usageError(cmd, "%s needs %s, but also got %s", cmd.Name(), wanted, strings.Join(args[most:], " "))
		}
		return nil
	}
}

func completeModels(*cobra.Command, []string, string) ([]cobra.Completion, cobra.ShellCompDirective) {
	return modelExtensions, cobra.ShellCompDirectiveFilterFileExt
}

// readSolution is readModel for a point of m.
func readSolution(stdin io.Reader, path string, m *model.Model) (sol.Solution, []string, error) {
	if path != stdinPath {
		point, warnings, err := sol.ReadFile(path, m)
		return point, warningTexts(warnings), err
	}
	point, warnings, err := sol.Read(stdin, m)
	if err != nil {
		err = fmt.Errorf("%s: %w", displayName(path), err)
	}
	return point, warningTexts(warnings), err
}
