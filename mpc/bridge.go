package mpc

import (
	"slices"

	"github.com/miqp/miqp/internal/bridge"
	"github.com/miqp/miqp/internal/scene"
	"github.com/miqp/miqp/model"
	"github.com/miqp/miqp/mpc/internal/codegen"
	"github.com/miqp/miqp/mpc/internal/tally"
)

func init() {
	bridge.Scene = func(controller any, planes []scene.Plane) scene.Scene { return controller.(*Controller).scene(planes) }
	bridge.Parameters = func(plant any) ([]bridge.Parameter, bool, error) {
		p, err := compilePlant(plant.(*Plant))
		if err != nil {
			return nil, false, err
		}
		return codegen.Parameters(p), slices.ContainsFunc(p.Problem.Model.Variables, func(v model.Variable) bool { return v.Kind != model.Continuous }), nil
	}
	bridge.Condense = func(plant any, parameters []bridge.Parameter) (*bridge.CondensedQP, error) {
		p, err := compilePlant(plant.(*Plant))
		if err != nil {
			return nil, err
		}
		qp, err := codegen.Condense(p, parameters)
		return qp, public(err)
	}
	bridge.NewTally = func(controller any) bridge.Tally {
		c := controller.(*Controller)
		return account{tally.New(c.plant), c}
	}
}

type account struct {
	*tally.Tally
	controller *Controller
}

func (a account) Add(state, auxiliaries, next []float64) {
	a.Tally.Add(a.controller.last, state, auxiliaries, next)
}
