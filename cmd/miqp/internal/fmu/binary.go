package fmu

import (
	"context"
	_ "embed"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
)

//go:embed c/fmi2Functions.h
var standardTypes []byte

// Compile adds a binary for this machine, and returns the standard's name for its platform.
// The compiler is a command with any arguments of its own.
func (u *Unit) Compile(ctx context.Context, compiler []string) (platform string, err error) {
	system, extension := runtime.GOOS, ".so"
	switch system {
	case "darwin":
		extension = ".dylib"
	case "windows":
		system, extension = "win", ".dll"
	}
	folder, err := os.MkdirTemp("", "miqp-fmu-")
	if err != nil {
		return "", err
	}
	defer func() { _ = os.RemoveAll(folder) }() // the system clears what is left
	files := map[string][]byte{"fmi2Functions.h": standardTypes}
	for path, text := range u.files {
		files[filepath.Base(path)] = text
	}
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(folder, name), text, 0o600); err != nil {
			return "", err
		}
	}
	binary := filepath.Join(folder, u.name+extension)
	arguments := slices.Concat(compiler[1:], []string{"-std=c99", "-O2", "-shared", "-fPIC", "-o", binary})
	for _, name := range sourceFiles(u.name) {
		arguments = append(arguments, filepath.Join(folder, name))
	}
	if output, err := exec.CommandContext(ctx, compiler[0], append(arguments, "-lm")...).CombinedOutput(); err != nil {
		return "", fmt.Errorf("%s: %w: %s", compiler[0], err, strings.TrimSpace(string(output)))
	}
	built, err := os.ReadFile(binary)
	if err != nil {
		return "", err
	}
	platform = system + strconv.Itoa(strconv.IntSize)
	u.files["binaries/"+platform+"/"+u.name+extension] = built
	return platform, nil
}
