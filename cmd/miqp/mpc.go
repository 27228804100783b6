package main

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/miqp/miqp/mpc"
)

func newMPCCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "mpc",
		Short: "Control a hybrid plant described in YAML or JSON",
		Long: `Build a model predictive controller from the description of a plant.
docs/mpc-language.md gives the format, and instances/mpc has examples.`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return usageError(cmd, "say simulate, serve, codegen or export")
		},
	}
	cmd.PersistentFlags().StringSlice("param", nil, "give a parameter of the plant file another value: `NAME=VALUE`")
	cmd.AddCommand(newMPCSimulateCommand(), newMPCExportCommand(), newMPCServeCommand(), newMPCCodegenCommand())
	return cmd
}

func onePlant(cmd *cobra.Command, args []string) error {
	if len(args) != 1 {
		return usageError(cmd, "expected one plant file, but got %d arguments", len(args))
	}
	return nil
}

// loadController reads a plant, from standard input if path is "-", and sets up its controller.
// It heeds --param and --start, where the command has them.
func loadController(cmd *cobra.Command, path string, options mpc.Options) (plant *mpc.Plant, c *mpc.Controller, err error) {
	parameters, err := parameterFlag(cmd, "param")
	if err == nil {
		plant, err = readPlant(cmd, path, parameters)
	}
	if err == nil && startPath(cmd) != "" {
		options.Start, err = readStart(startPath(cmd), plant.Inputs)
	}
	if err != nil {
		return nil, nil, err
	}
	printWarnings(cmd.ErrOrStderr(), plant.Warnings()...)
	c, err = mpc.New(plant, options)
	if err == nil {
		printWarnings(cmd.ErrOrStderr(), c.Warnings()...)
	}
	return plant, c, err
}

func readPlant(cmd *cobra.Command, path string, parameters map[string]float64) (*mpc.Plant, error) {
	if path == "-" {
		return mpc.ReadWith(cmd.InOrStdin(), "standard input", parameters)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // nothing was written
	return mpc.ReadWith(file, path, parameters)
}
