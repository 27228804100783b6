package main

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/cmd/miqp/internal/closedloop"
	"github.com/miqp/miqp/mpc"
)

// maxRequestBytes keeps input that never ends its line from filling the memory.
const maxRequestBytes = 16 << 20

func newMPCServeCommand() *cobra.Command {
	var options mpc.Options
	cmd := &cobra.Command{
		Use:   "serve PLANT",
		Short: "Answer each state on standard input with an input",
		Long: `Be the controller for a simulator in any language, through a pair of pipes.

Each line of standard input is a JSON object with the "state", by name, and any of
"last_input", "references", "disturbances", "history", "dynamics", "reset" and
"explain". Each is answered at once with one line: the object that simulate --json
prints, or an object with "error". docs/serve.md has the details.
The exit status is 0 at the end of the input.`,
		Example: `  echo '{"state": {"position": 0, "angle": 0, "speed": 1, "spin": 0}}' |
    miqp mpc serve instances/mpc/cartpole.yaml`,
		Args: onePlant,
		RunE: func(cmd *cobra.Command, args []string) error {
			switch {
			case args[0] == stdinPath:
				return usageError(cmd, "the plant must be a file, since standard input brings the states")
			case options.Deadline < 0:
				return usageError(cmd, "--deadline cannot be negative")
			case options.Solver.Threads < 0:
				return usageError(cmd, "--threads cannot be negative")
			case options.Solver.Threads == 0:
				options.Solver.Threads = runtime.GOMAXPROCS(0)
			}
			plant, controller, err := loadController(cmd, args[0], options)
			if err != nil {
				return err
			}
			s := server{plant: plant, controller: controller, modes: make([]int, len(plant.Switches)), log: cmd.ErrOrStderr()}
			runtime.GC() // or the set-up's garbage would be collected during the first steps
			if err := s.serve(cmd.Context(), cmd.InOrStdin(), cmd.OutOrStdout()); err != nil {
				return exitWith(exitFailure, err)
			}
			return nil
		},
	}
	flags := cmd.Flags()
	flags.DurationVar(&options.Deadline, "deadline", 0, "the `time` allowed for each step, such as 5ms (default: none)")
	flags.BoolVar(&options.Cold, "cold", false, "keep the set-up, but reuse nothing from earlier steps")
	flags.IntVar(&options.Solver.Threads, "threads", 1, "search with up to `N` threads; 0 is all cores")
	return cmd
}

// server answers requests, one line for each line, so that a client that waits for an answer never waits in vain.
type server struct {
	plant      *mpc.Plant
	controller *mpc.Controller
	step       int
	modes      []int
	log        io.Writer
}

func (s *server) serve(ctx context.Context, in io.Reader, out io.Writer) error {
	var line, answer []byte
	reader := bufio.NewReaderSize(in, 64<<10)
	for number := 1; ; number++ {
		var err error
		line, err = readRequestLine(reader, line[:0])
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return fmt.Errorf("cannot read standard input: %w", err)
		}
		answer, err = s.answer(ctx, answer[:0], line)
		if err != nil {
			answer = errorAnswer(fmt.Errorf("line %d: %w", number, err))
		}
		if _, err := out.Write(answer); err != nil {
			return err
		}
	}
}

// readRequestLine consumes a whole line, but keeps little more of it than maxRequestBytes. The last needs no newline.
func readRequestLine(reader *bufio.Reader, line []byte) ([]byte, error) {
	for {
		part, err := reader.ReadSlice('\n')
		if len(line) <= maxRequestBytes {
			line = append(line, part...)
		}
		switch {
		case errors.Is(err, bufio.ErrBufferFull):
		case errors.Is(err, io.EOF) && len(line) > 0:
			return line, nil
		default:
			return line, err
		}
	}
}

func errorAnswer(err error) []byte {
	var line bytes.Buffer
	encoder := json.NewEncoder(&line)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(map[string]string{"error": err.Error()}) // a map of strings always encodes
	return line.Bytes()
}

func (s *server) answer(ctx context.Context, to, line []byte) ([]byte, error) {
	if len(line) > maxRequestBytes {
		return nil, fmt.Errorf("the line is longer than %d MiB", maxRequestBytes>>20)
	}
	r, err := parseRequest(s.plant, line)
	if err != nil {
		return nil, err
	}
	if r.reset {
		s.controller.Reset()
		s.step = 0
	}
	plan, err := s.controller.Step(ctx, r.observation)
	if err != nil {
		return nil, err
	}
	printWarnings(s.log, plan.Warnings...)
	sample := mpc.Sample{Step: s.step, State: plan.State, Measurement: r.observation.Measurement, Plan: plan, Input: plan.Input}
	s.step++
	if plan.States != nil {
		sample.Auxiliaries, sample.Outputs, sample.Modes = plan.Auxiliaries[0], plan.Outputs[0], s.modes
		for i := range s.modes {
			// A switch on states alone has no mode at stage 0.
			s.modes[i] = plan.Modes[0][i]
			if s.modes[i] < 0 {
				s.modes[i] = plan.Modes[1][i]
			}
		}
	}
	to = closedloop.AppendJSON(to, s.plant, sample)
	if r.explain && plan.Status == bnb.Infeasible {
		clash, err := s.controller.Explain(ctx)
		return closedloop.AppendClash(to, clash), err
	}
	return to, nil
}
