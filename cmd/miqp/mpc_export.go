package main

import (
	"context"
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"github.com/miqp/miqp/format"
	"github.com/miqp/miqp/format/mps"
	"github.com/miqp/miqp/model"
	"github.com/miqp/miqp/mpc"
)

type mpcExportFlags struct {
	output string
	step   int
	state  []float64
}

func newMPCExportCommand() *cobra.Command {
	var f mpcExportFlags
	cmd := &cobra.Command{
		Use:   "export PLANT",
		Short: "Write one step's MIQP for another solver",
		Long: `Write the MIQP of one step in plain big-M form, as MPS on standard output
or in the format that the name of --output asks for (.mps, .lp, .json, and .gz).`,
		Example: "  miqp mpc export instances/mpc/pwa.yaml --step 3 -o pwa.lp",
		Args:    onePlant,
		RunE:    func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	cmd.Flags().StringVarP(&f.output, "output", "o", "", "write to `FILE`")
	cmd.Flags().IntVar(&f.step, "step", 0, "export step `K` of the closed loop without noise")
	cmd.Flags().Float64SliceVar(&f.state, "state", nil, "plan from this state, given as `X1,X2,...`")
	cmd.Flags().Lookup("state").DefValue = "" // the help would show "[]"
	return cmd
}

func (f *mpcExportFlags) run(cmd *cobra.Command, path string) error {
	if f.step < 0 {
		return usageError(cmd, "--step cannot be negative")
	}
	if err := spareInputs(cmd, []string{path}, f.output); err != nil {
		return err
	}
	plant, controller, err := loadController(cmd, path, mpc.Options{})
	if err != nil {
		return err
	}
	m, err := f.model(cmd.Context(), plant, controller)
	switch {
	case errors.Is(err, mpc.ErrNoPlan):
		return exitWith(exitNoSolution, err)
	case err != nil:
		return err
	case f.output == "" || f.output == "-":
		return mps.Write(cmd.OutOrStdout(), m)
	}
	return format.WriteFile(f.output, m)
}

func (f *mpcExportFlags) model(ctx context.Context, plant *mpc.Plant, controller *mpc.Controller) (*model.Model, error) {
	var state []float64
	for _, s := range plant.States {
		state = append(state, s.Initial)
	}
	if f.step > 0 {
		err := controller.Simulate(ctx, mpc.Simulation{Steps: f.step}, func(s mpc.Sample) error {
			state = slices.Clone(s.Next)
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	if f.state != nil {
		state = f.state
	}
	return controller.Model(mpc.Observation{State: state})
}
