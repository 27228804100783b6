package codegen_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/internal/cdriver"
	"github.com/miqp/miqp/mpc"
)

func TestTheSamePlantGivesTheSameBytes(t *testing.T) {
	for seed := range uint64(25) {
		text, _ := randomPlant(seed)
		once := generate(t, read(t, text), seed%2 == 0)
		assert.Equal(t, once, generate(t, read(t, text), seed%2 == 0), text)
	}
}

func TestAPlantGetsOnlyThePartsThatItNeeds(t *testing.T) {
	for name, want := range map[string][]bool{"afti16": {true, false}, "obstacle": {true, true}, "converter": {false, false}} {
		text := generate(t, example(t, name), false).Files["unit.c"]
		assert.Equal(t, want, []bool{strings.Contains(text, "run_active_set"), strings.Contains(text, "Branch and bound")}, name)
	}
}

func TestWhatTheCCannotTakeIsRefusedWithItsLineAndARemedy(t *testing.T) {
	const plant = "version: 1\nhorizon: %d\nsample_time: 1\nstates:\n  x: {%s}\ninputs:\n  u: {min: 0, max: 1, %s}\ndisturbances:\n  d: {value: 2}\ndynamics:\n  - %s\n"
	for _, each := range []struct {
		horizon                        int
		x, u, dynamics, field, message string
		line                           int
	}{
		{3, "weight: 1", "weight: 1", "x+ = x + d*u", "dynamics", "make it a parameter", 10},
		{3, "weight: 1", "weight: d", "x+ = x + u", "inputs.u.weight", "make the weight a number", 7},
		{3, "weight: 1", "type: binary", "x' = -d*x + u", "dynamics", "sampling: euler", 10},
		{600, "weight: 1", "weight: 1", "x+ = x + u", "horizon", "control_horizon", 2},
		{300, "min: 0", "cost: 1", "x+ = x + u - 0.5", "inputs.u", "too linear", 7},
	} {
		_, err := mpc.GenerateC(read(t, fmt.Sprintf(plant, each.horizon, each.x, each.u, each.dynamics)), mpc.CodeOptions{})
		var refusal *mpc.FieldError
		require.ErrorAs(t, err, &refusal, each.message)
		assert.Equal(t, []any{each.field, each.line}, []any{refusal.Field, refusal.Line}, err)
		require.ErrorContains(t, err, each.message)
	}
	_, err := mpc.GenerateC(example(t, "microgrid"), mpc.CodeOptions{})
	require.ErrorContains(t, err, "too linear")
	_, err = mpc.GenerateC(read(t, fmt.Sprintf(plant, 3, "weight: 1e50", "weight: 1", "x+ = x + u")), mpc.CodeOptions{Float: true})
	require.ErrorContains(t, err, "too large for single precision")
}

func TestNames(t *testing.T) {
	plant := read(t, `{version: 1, name: "2 tanks */ #error NAME", horizon: 2, states: {Höhe: {weight: 1}, Hähe: {}, NAME: {}, int: {}},
inputs: {real: {weight: 1}}, dynamics: [Höhe+ = Hähe + real, Hähe+ = NAME, NAME+ = int, int+ = 0]}`)
	for _, name := range []string{"a-b", "9", "main", "two__bars", "../up", "s"} {
		_, err := mpc.GenerateC(plant, mpc.CodeOptions{Name: name})
		require.ErrorContains(t, err, "must be letters", name)
	}
	code, err := mpc.GenerateC(plant, mpc.CodeOptions{})
	require.NoError(t, err)
	assert.Equal(t, "mpc_2_tanks_error_NAME", code.Name)
	build(t, host(t), code)
}

func TestNoNameOfTheSolversClashesWithAControllers(t *testing.T) {
	files, err := filepath.Glob("c/*.c")
	require.NoError(t, err)
	for _, file := range files {
		text, err := os.ReadFile(file)
		require.NoError(t, err)
		assert.NotRegexp(t, `\b[a-z]\w*_(real|controller|reset|step|observe|applied|planned|give)\b`, string(text), file)
	}
}

func write(t *testing.T, codes ...*mpc.Code) (folder string) {
	t.Helper()
	folder = t.TempDir()
	for _, code := range codes {
		for name, text := range code.Files {
			require.NoError(t, os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600))
		}
	}
	return folder
}

func command(t *testing.T, folder string, words ...string) string {
	t.Helper()
	run := exec.CommandContext(t.Context(), words[0], words[1:]...)
	run.Dir = folder
	output, err := run.CombinedOutput()
	require.NoError(t, err, "%v\n%s", words, output)
	return string(output)
}

func TestTheObjectOnACortexM(t *testing.T) {
	if !*thorough {
		t.Skip("it needs -thorough")
	}
	for _, name := range []string{"afti16", "converter", "lanechange", "tanks"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			code := generate(t, example(t, name), true)
			folder, m4 := write(t, code), strings.Fields("-O2 -mcpu=cortex-m4 -mthumb -mfpu=fpv4-sp-d16 -mfloat-abi=hard -c")
			command(t, folder, slices.Concat([]string{"c++", "-x", "c++", "-std=c++11", "-fsyntax-only", "unit.c", "main.c"}, cdriver.Strict[1:])...)
			command(t, folder, slices.Concat([]string{"arm-none-eabi-gcc", "unit.c", "main.c"}, m4, cdriver.Strict)...)

			// That processor would call a routine for each operation in double precision.
			for symbol := range strings.FieldsSeq(command(t, folder, "arm-none-eabi-nm", "-u", "--just-symbols", "unit.o")) {
				assert.Regexp(t, `^(mem(cpy|move|set)|__aeabi_l2f|(sin|cos|floor|ceil)f)$`, symbol)
			}
			var flash, data, zeroed, controller int
			_, table, _ := strings.Cut(command(t, folder, "arm-none-eabi-size", "unit.o", "main.o"), "\n")
			_, err := fmt.Sscan(table, &flash, &data, &zeroed, new(int), new(string), new(string), new(int), new(int), &controller)
			require.NoError(t, err)
			assert.Zero(t, data+zeroed, "writable globals")
			assert.InEpsilon(t, flash, code.Flash, 0.2)
			assert.InDelta(t, controller+500, code.RAM, 500)
		})
	}
}

// Some warnings come only from the optimiser.
func TestRandomPlantsCompileWithoutAWarning(t *testing.T) {
	if !*thorough {
		t.Skip("it needs -thorough")
	}
	for seed := *first; seed < *first+*plants/4; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			text, _ := randomPlant(seed)
			folder := write(t, generate(t, read(t, text), seed%2 == 0))
			command(t, folder, slices.Concat(cdriver.Board().Compiler, cdriver.Strict, []string{"-c", "unit.c"})...)
			command(t, folder, slices.Concat([]string{"c++", "-x", "c++", "-std=c++20", "-fsyntax-only", "unit.c"}, cdriver.Strict[1:])...)
		})
	}
}

func TestTwoControllersShareAProgramThatCMakeBuilds(t *testing.T) {
	if !*thorough {
		t.Skip("it needs -thorough")
	}
	t.Parallel()
	other, err := mpc.GenerateC(example(t, "converter"), mpc.CodeOptions{Float: true})
	require.NoError(t, err)
	folder := write(t, other, generate(t, example(t, "pwa"), false))
	command(t, folder, "cmake", "-B", "build", "-DCMAKE_BUILD_TYPE=Debug")
	command(t, folder, "cmake", "--build", "build")
	assert.Contains(t, command(t, folder, filepath.Join(folder, "build", "unit_example")), "step 19: status 0")
	command(t, folder, "cc", "-include", "converter.h", "main.c", "unit.c", "converter.c", "-lm")
}
