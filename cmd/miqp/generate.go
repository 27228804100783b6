package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/miqp/miqp/instances"
	"github.com/miqp/miqp/model"
)

func newGenerateCommand() *cobra.Command {
	var spec instances.Spec
	var output string
	cmd := &cobra.Command{
		Use:   "generate FAMILY",
		Short: "Write a seeded instance of a benchmark family",
		Long:  "Write an instance of a family. The same flags give the same instance.\n\n" + familyTable(),
		Example: `  miqp generate cartpole --size 20 --states --initial 0,0,1,0 -o step.mps
  miqp generate obstacle --count 3 --seed 7 | miqp solve -
  miqp generate portfolio --size 8 --format lp`,
		Args:              arguments(1, 1, "the name of a family"),
		ValidArgsFunction: completeFamilies,
		RunE: func(cmd *cobra.Command, args []string) error {
			spec.Family = args[0]
			return writeModel(cmd, output, func() (*model.Model, error) { return instances.Generate(spec) })
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVarP(&output, "output", "o", stdinPath, "write to this .mps, .lp or .json `FILE`, with or without .gz")
	addFormatFlag(cmd)
	flags.IntVarP(&spec.Size, "size", "n", 0, "the horizon of a plant, or the Size above (default that of the family)")
	flags.Uint64Var(&spec.Seed, "seed", 1, "decides all that is drawn at random")
	flags.BoolVar(&spec.States, "states", false, "keep a plant's states as variables, instead of condensing them away")
	flags.BoolVar(&spec.Singular, "singular", false, "leave the binaries and auxiliary inputs of cartpole or pwa unweighted, or make the costs of microgrid linear")
	flags.Float64SliceVar(&spec.Initial, "initial", nil, "a plant's initial state, as `X1,X2,...` (default drawn from the seed)")
	flags.Lookup("initial").DefValue = "" // or the help would add "(default [])"
	flags.IntVar(&spec.Count, "count", 0, "the Count above (default 2 boxes, 5 assets or 6 features)")
	flags.Float64Var(&spec.Condition, "condition", 0, "the condition number of the Hessian of kkt (default 1e3)")
	return cmd
}

func familyTable() string {
	const columns = "\n  %-10s %4v  %s"
	var table strings.Builder
	fmt.Fprintf(&table, columns[1:], "family", "size", "problem")
	for _, family := range instances.Families() {
		fmt.Fprintf(&table, columns, family.Name, family.Size, family.Summary)
		if family.State != nil {
			fmt.Fprintf(&table, columns, "", "", "  state: "+strings.Join(family.State, ", "))
		}
	}
	return table.String()
}

func completeFamilies(_ *cobra.Command, args []string, _ string) (names []cobra.Completion, _ cobra.ShellCompDirective) {
	if len(args) == 0 {
		for _, family := range instances.Families() {
			names = append(names, cobra.CompletionWithDesc(family.Name, family.Summary))
		}
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}
