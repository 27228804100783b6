package cdriver

import (
	"context"
	"embed"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

//go:embed c
var sources embed.FS

// Target is a machine to compile for and run on. Its programs can call ticks_now and ticks_since.
type Target struct {
	Compiler []string // the command, with its flags
	linker   []string
	support  string   // the file that has its clock
	emulator []string // goes before the program
}

// Host returns this machine, with the compiler that $CC names or else the first of the usual ones.
// It returns false if there is none.
func Host(flags ...string) (Target, bool) {
	commands := [][]string{{"cc"}, {"gcc"}, {"clang"}}
	if named := strings.Fields(os.Getenv("CC")); len(named) > 0 {
		commands = [][]string{named}
	}
	for _, command := range commands {
		if _, err := exec.LookPath(command[0]); err == nil {
			return Target{Compiler: append(command, flags...), support: "host.c"}, true
		}
	}
	return Target{}, false
}

// Board returns QEMU's Cortex-M7. It needs gcc-arm-none-eabi, its newlib, and qemu-system-arm.
func Board(flags ...string) Target {
	return Target{
		Compiler: append(strings.Fields("arm-none-eabi-gcc -O2 -mcpu=cortex-m7 -mthumb -mfpu=fpv5-d16 -mfloat-abi=hard"), flags...),
		linker:   strings.Fields("--specs=rdimon.specs -Wl,--section-start=.vectors=0 -Wl,-Tdata=0x20000000"),
		support:  "board.c",
		emulator: strings.Fields("qemu-system-arm -M mps2-an500 -nographic -nic none -semihosting -icount shift=0 -kernel"),
	}
}

const executable = "program.exe" // which Windows needs, and the others do not mind

// Link makes a program in a folder from some flags, sources and objects.
func (t Target) Link(ctx context.Context, folder string, arguments ...string) error {
	if err := extract(folder, t.support); err != nil {
		return err
	}
	_, err := execute(ctx, folder, slices.Concat(t.Compiler, t.linker, arguments, []string{scratchName(t.support), "-lm", "-o", executable}))
	return err
}

// Start runs the program that [Target.Link] has made, and returns its output.
func (t Target) Start(ctx context.Context, folder string) (string, error) {
	return execute(ctx, folder, t.Command(folder))
}

// Command is the command line that [Target.Start] runs.
func (t Target) Command(folder string) []string {
	return append(slices.Clone(t.emulator), filepath.Join(folder, executable))
}

// scratchName is one that no controller can have.
func scratchName(file string) string { return "_" + file }

func extract(folder, file string) error {
	text, err := sources.ReadFile("c/" + file)
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(folder, scratchName(file)), text, 0o666)
}

func execute(ctx context.Context, folder string, command []string) (string, error) {
	var output, complaints strings.Builder
	run := exec.CommandContext(ctx, command[0], command[1:]...)
	run.Dir, run.Stdout, run.Stderr = folder, &output, &complaints
	if err := run.Run(); err != nil {
		if ctx.Err() != nil {
			err = ctx.Err()
		}
		return output.String(), fmt.Errorf("%s: %w\n%s", filepath.Base(command[0]), err, strings.TrimSpace(complaints.String()))
	}
	return output.String(), nil
}
