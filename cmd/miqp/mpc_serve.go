package main

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"runtime"
	"time"

	"github.com/spf13/cobra"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/cmd/miqp/internal/closedloop"
	"github.com/miqp/miqp/mpc"
)

// maxRequestBytes keeps input that never ends its line from filling the memory.
const maxRequestBytes = 16 << 20

func newMPCServeCommand() *cobra.Command {
	var options mpc.Options
	var s server
	cmd := &cobra.Command{
		Use:   "serve PLANT",
		Short: "Answer each state on standard input with an input",
		Long: `Be the controller for a simulator in any language, through a pair of pipes.

Each line of standard input is a JSON object with the "state" or a "measurement", by
name, and any of "last_input", "references", "disturbances", "history", "dynamics",
"deadline_seconds", "reset" and "explain". Each is answered at once with one line:
the object that simulate --json prints, or an object with "error". docs/serve.md has the details.
The exit status is 0 at the end of the input.`,
		Example: `  echo '{"state": {"position": 0, "angle": 0, "speed": 1, "spin": 0}}' |
    miqp mpc serve instances/mpc/cartpole.yaml`,
		Args: onePlant,
		RunE: func(cmd *cobra.Command, args []string) error {
			if args[0] == stdinPath {
				return usageError(cmd, "the plant must be a file, since standard input brings the states")
			}
			err := cmp.Or(checkControllerFlags(cmd, &options), spareInputs(cmd, []string{args[0], startPath(cmd)}, s.memory))
			if err == nil {
				s.plant, s.controller, err = loadController(cmd, args[0], options)
			}
			if err == nil {
				err = s.recall()
			}
			if err != nil {
				return err
			}
			s.modes, s.log, s.deadline = make([]int, len(s.plant.Switches)), cmd.ErrOrStderr(), options.Deadline
			runtime.GC() // or the set-up's garbage would be collected during the first steps
			if err := s.serve(cmd.Context(), cmd.InOrStdin(), cmd.OutOrStdout()); err != nil {
				return exitWith(exitFailure, err)
			}
			return nil
		},
	}
	addControllerFlags(cmd, &options)
	cmd.Flags().StringVar(&s.memory, "memory", "", "keep the controller's memory in `FILE`, and take up from it after a restart")
	return cmd
}

// server answers requests, one line for each line, so that a client that waits for an answer never waits in vain.
type server struct {
	plant      *mpc.Plant
	controller *mpc.Controller
	modes      []int
	log        io.Writer
	deadline   time.Duration
	memory     string // a path, or empty
	forgetful  bool   // the last attempt to save it failed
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
		s.remember()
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

// step keeps the deadline of a request for later ones, unless the request is refused.
func (s *server) step(ctx context.Context, r *request) (mpc.Plan, error) {
	if r.deadline == nil || *r.deadline == s.deadline {
		return s.controller.Step(ctx, r.observation)
	}
	if err := s.controller.SetDeadline(*r.deadline); err != nil {
		return mpc.Plan{}, err
	}
	plan, err := s.controller.Step(ctx, r.observation)
	if err != nil {
		return plan, errors.Join(err, s.controller.SetDeadline(s.deadline))
	}
	s.deadline = *r.deadline
	return plan, nil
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
	}
	plan, err := s.step(ctx, &r)
	if err != nil {
		return nil, err
	}
	printWarnings(s.log, plan.Warnings...)
	sample := mpc.Sample{Step: s.controller.Steps() - 1, State: plan.State, Measurement: r.observation.Measurement, Plan: plan, Input: plan.Input}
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
