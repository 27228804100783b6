package mpc

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/mpc/internal/compiled"
	"github.com/miqp/miqp/mpc/internal/horizon"
	"github.com/miqp/miqp/mpc/internal/stage"
)

var errNoReaction = errors.New("the plant's equations have no solution for the input that it was given")

// reactor finds what a plant does under inputs that may not be a plan's.
type reactor struct {
	*stage.Reaction
	plant    *compiled.Plant
	trial    stage.Timeline
	response *horizon.Response // made on first need
}

func newReactor(p *compiled.Plant) *reactor {
	return &reactor{Reaction: p.System.NewReaction(p.Switches), plant: p, trial: p.System.NewTimeline()}
}

// react writes the auxiliaries, the modes and the next state that follow from the inputs at stage 0 of a timeline.
// Where the plant leaves one open, it stays near the timeline's. After an error they are as they were.
func (r *reactor) react(ctx context.Context, t stage.Timeline) error {
	copy(r.trial.Cells, t.Cells)
	if r.Settle(r.trial) {
		copy(t.Cells, r.trial.Cells)
	} else if err := r.solve(ctx, t); err != nil {
		return err
	}
	t.Derive()
	return nil
}

// solve takes the cases that need a solver. Inequalities give way only if the plant has no response that keeps them.
func (r *reactor) solve(ctx context.Context, t stage.Timeline) error {
	const mostNodes = 100_000
	s := r.plant.System
	if r.response == nil {
		r.response = new(horizon.NewResponse(s, r.plant.Switches, r.plant.Remembered))
	}
	for _, yielding := range []horizon.Yielding{horizon.Nothing, horizon.Limits, horizon.Regions} {
		if yielding != horizon.Nothing && s.Leeway != 0 {
			t.Fill(s.Leeway, 0, stage.FullLeeway)
		}
		m, err := r.response.Model(t.Cells, yielding)
		if err != nil {
			return fmt.Errorf("%w: %w", compiled.ErrObservation, err)
		}
		result, err := bnb.Solve(ctx, m, bnb.Options{Threads: 1, NodeLimit: mostNodes})
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		if result.X != nil {
			r.response.Store(t.Cells, result.X)
			return nil
		}
	}
	return errNoReaction
}
