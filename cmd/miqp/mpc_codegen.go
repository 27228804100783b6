package main

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/miqp/miqp/cmd/miqp/internal/replay"
	"github.com/miqp/miqp/internal/atomicfile"
	"github.com/miqp/miqp/mpc"
)

type mpcCodegenFlags struct {
	output   string
	options  mpc.CodeOptions
	noReplay bool
	fmu      bool
}

func newMPCCodegenCommand() *cobra.Command {
	var f mpcCodegenFlags
	cmd := &cobra.Command{
		Use:   "codegen PLANT -o DIR",
		Short: "Write the controller as plain C for a microcontroller",
		Long: `Write the controller as NAME.h and NAME.c, with an example main.c and a CMake file.
The code needs no heap, and no library but math.h and string.h. Where there is a C compiler,
the command replays the plant's closed loop on it, and warns if it differs from the Go controller.
docs/codegen.md goes from here to a Cortex-M.`,
		Example: "  miqp mpc codegen instances/mpc/obstacle.yaml -o obstacle --float",
		Args:    onePlant,
		RunE:    func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	cmd.Flags().StringVarP(&f.output, "output", "o", "", "write the files to the folder `DIR`")
	cmd.Flags().StringVar(&f.options.Name, "name", "", "begin the names of files and functions with `NAME` (default: the plant's)")
	cmd.Flags().BoolVar(&f.options.Float, "float", false, "use single precision")
	cmd.Flags().BoolVar(&f.fmu, "fmu", false, "write one FMI co-simulation unit, to the file that -o names")
	cmd.Flags().BoolVar(&f.noReplay, "no-replay", false, "do not compile the code and replay the closed loop")
	return cmd
}

func (f *mpcCodegenFlags) run(cmd *cobra.Command, path string) error {
	if f.output == "" || f.output == stdinPath && !f.fmu {
		return usageError(cmd, "say where to write, with -o DIR")
	}
	parameters, err := parameterFlag(cmd, "param")
	if err != nil {
		return err
	}
	plant, err := readPlant(cmd, path, parameters)
	if err != nil {
		return err
	}
	printWarnings(cmd.ErrOrStderr(), plant.Warnings()...)
	code, err := mpc.GenerateC(plant, f.options)
	if err != nil {
		return err
	}
	printWarnings(cmd.ErrOrStderr(), code.Warnings...)
	if f.fmu {
		err = writeFMU(cmd, path, f.output, plant, code)
	} else {
		err = f.write(cmd, path, code)
	}
	if err != nil {
		return err
	}
	fmt.Fprintf(cmd.OutOrStdout(), "method  %s\nflash   about %s\nRAM     about %s\n", code.Method, kilobytes(code.Flash), kilobytes(code.RAM))
	if f.noReplay {
		return nil
	}
	return f.replay(cmd, plant, code)
}

// replay only warns of what it finds, since the files are written and may be meant for another compiler.
func (f *mpcCodegenFlags) replay(cmd *cobra.Command, plant *mpc.Plant, code *mpc.Code) error {
	report, err := replay.ClosedLoop(cmd.Context(), plant, code, f.options.Float)
	switch {
	case cmd.Context().Err() != nil:
		return exitWith(exitLimit, errors.New("the replay was interrupted; the files are written"))
	case errors.Is(err, replay.ErrNoCompiler):
		fmt.Fprintf(cmd.OutOrStdout(), "replay  none: %v\n", err)
	case err != nil:
		printWarnings(cmd.ErrOrStderr(), "the closed loop could not be replayed: "+err.Error())
	default:
		fmt.Fprintf(cmd.OutOrStdout(), "replay  %d steps, with costs within %.1g of the Go controller's and at most %d units of work\n", report.Steps, report.Difference, report.MostWork)
		printWarnings(cmd.ErrOrStderr(), report.Warnings...)
	}
	return nil
}

func kilobytes(bytes int) string { return fmt.Sprintf("%.1f kB", float64(bytes)/1000) }

func (f *mpcCodegenFlags) write(cmd *cobra.Command, plant string, code *mpc.Code) error {
	names := slices.Sorted(maps.Keys(code.Files))
	paths := make([]string, len(names))
	for i, name := range names {
		paths[i] = filepath.Join(f.output, name)
	}
	if err := spareInputs(cmd, []string{plant}, paths...); err != nil {
		return err
	}
	if err := os.MkdirAll(f.output, 0o777); err != nil {
		return err
	}
	for i, name := range names {
		err := atomicfile.Write(paths[i], func(w io.Writer) error {
			_, err := io.WriteString(w, code.Files[name])
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}
