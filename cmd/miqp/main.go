// Command miqp solves convex mixed-integer quadratic programs. See docs/cli.md.
package main

import (
	"context"
	"io"
	"os"

	"github.com/spf13/cobra"
)

func main() {
	fitMemoryLimit()
	watchSignals()
	os.Exit(int(run(context.Background(), os.Args[1:], os.Stdin, os.Stdout, os.Stderr)))
}

func subcommands() []*cobra.Command {
	return []*cobra.Command{
		newSolveCommand(),
		newCheckCommand(),
		newInfoCommand(),
		newConvertCommand(),
		newGenerateCommand(),
		newMPCCommand(),
		newCertifyCommand(),
		newAMPLCommand(),
		newVersionCommand(),
	}
}

// run is the whole program on the given streams, so that tests can drive it in process.
func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) exitStatus {
	root := newRootCommand()
	args = fromAMPLSpelling(args)
	root.SetArgs(append([]string{}, args...)) // given nil, cobra would read os.Args
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	err := guarded(func() error { return root.ExecuteContext(ctx) })
	printError(stderr, err)
	return exitStatusOf(err)
}

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "miqp",
		Short: "Solve convex mixed-integer quadratic programs",
		Long: `miqp solves convex mixed-integer quadratic programs, such as those of hybrid
model predictive control, to proven optimality.

Exit status: 0 optimal or done; 1 numerical or internal failure; 2 refused input
or usage; 3 infeasible or unbounded; 4 stopped at a limit.`,
		Example: `  miqp solve instances/cartpole.mps
  miqp generate satellite --size 40 | miqp solve - --json
  miqp help solve`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetVersionTemplate("miqp {{.Version}}\n")
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return usageError(cmd, "%v", err)
	})
	root.AddCommand(subcommands()...)
	return root
}
