package main

import (
	"io"
	"maps"
	"slices"

	"github.com/spf13/cobra"

	"github.com/miqp/miqp/format"
	"github.com/miqp/miqp/format/lp"
	"github.com/miqp/miqp/format/matrices"
	"github.com/miqp/miqp/format/mps"
	"github.com/miqp/miqp/model"
)

var modelWriters = map[string]func(io.Writer, *model.Model) error{"mps": mps.Write, "lp": lp.Write, "json": matrices.Write}

func newConvertCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "convert INPUT OUTPUT",
		Short: "Write a model in another format",
		Long: `Write a model in the format that OUTPUT's extension names: .mps, .qps, .lp or
.json, each with or without .gz. Either file may be "-". What the new format
cannot hold is refused, and then nothing is written.`,
		Example: `  miqp convert model.lp model.mps.gz
  miqp convert model.mps - --format lp | less`,
		Args:              arguments(2, 2, "an input file and an output file"),
		ValidArgsFunction: completeModels,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := spareInputs(cmd, args[:1], args[1]); err != nil {
				return err
			}
			return writeModel(cmd, args[1], func() (*model.Model, error) { return loadModel(cmd, args[0]) })
		},
	}
	addFormatFlag(cmd)
	return cmd
}

func addFormatFlag(cmd *cobra.Command) {
	cmd.Flags().String("format", "mps", "the format on standard output: mps, lp or json")
	choices := cobra.FixedCompletions(slices.Sorted(maps.Keys(modelWriters)), cobra.ShellCompDirectiveNoFileComp)
	_ = cmd.RegisterFlagCompletionFunc("format", choices) // fails only for a flag that does not exist
}

// writeModel checks --format, and then writes what produce returns to path or to standard output.
func writeModel(cmd *cobra.Command, path string, produce func() (*model.Model, error)) error {
	flag := cmd.Flag("format")
	write := modelWriters[flag.Value.String()]
	switch {
	case write == nil:
		return usageError(cmd, "--format must be mps, lp or json, not %q", flag.Value)
	case flag.Changed && path != stdinPath:
		return usageError(cmd, "--format is for standard output; the extension of %s names its format", path)
	}
	m, err := produce()
	if err != nil {
		return err
	}
	if path == stdinPath {
		return write(cmd.OutOrStdout(), m)
	}
	return format.WriteFile(path, m)
}
