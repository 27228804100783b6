package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/miqp/miqp/cmd/miqp/internal/fmu"
	"github.com/miqp/miqp/internal/atomicfile"
	"github.com/miqp/miqp/internal/cdriver"
	"github.com/miqp/miqp/mpc"
)

// writeFMU writes a unit with the code's sources, and with a binary too if there is a compiler that makes one.
func writeFMU(cmd *cobra.Command, input, output string, plant *mpc.Plant, code *mpc.Code) error {
	if err := spareInputs(cmd, []string{input}, output); err != nil {
		return err
	}
	if err := atomicfile.Check(output); err != nil {
		return err
	}
	unit, err := fmu.New(plant, code)
	if err != nil {
		return exitWith(exitFailure, err)
	}
	ctx, stop := interruptible(cmd.Context()) // so that the compiler's folder is removed
	defer stop()
	contents := "sources"
	if host, found := cdriver.Host(); !found {
		printWarnings(cmd.ErrOrStderr(), "there is no C compiler, so the unit has no binary; set CC to name one")
	} else if platform, err := unit.Compile(ctx, host.Compiler); ctx.Err() != nil {
		return exitWith(exitLimit, nil)
	} else if err != nil {
		printWarnings(cmd.ErrOrStderr(), "the unit has no binary, because the compiler failed: "+err.Error())
	} else {
		contents += ", and a binary for " + platform
	}
	if err := atomicfile.Write(output, unit.Write); err != nil {
		return err
	}
	fmt.Fprintf(cmd.OutOrStdout(), "unit    FMI 2.0 co-simulation, with %s\n", contents)
	return nil
}
