package main

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"strings"

	"github.com/spf13/cobra"

	"github.com/miqp/miqp/cmd/miqp/internal/fmu"
	"github.com/miqp/miqp/internal/atomicfile"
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
	compiler, contents := strings.Fields(cmp.Or(strings.TrimSpace(os.Getenv("CC")), "cc")), "sources"
	if _, err := exec.LookPath(compiler[0]); err != nil {
		printWarnings(cmd.ErrOrStderr(), fmt.Sprintf("there is no C compiler called %s, so the unit has no binary; set CC to name one", compiler[0]))
	} else if platform, err := unit.Compile(ctx, compiler); ctx.Err() != nil {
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
