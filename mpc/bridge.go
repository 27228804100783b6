package mpc

import (
	"slices"

	"github.com/miqp/miqp/internal/bridge"
	"github.com/miqp/miqp/internal/scene"
	"github.com/miqp/miqp/model"
	"github.com/miqp/miqp/mpc/internal/codegen"
	"github.com/miqp/miqp/mpc/internal/ledger"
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
	bridge.NewLedger = func(controller any) bridge.Ledger {
		c := controller.(*Controller)
		return account{ledger.New(c.plant), c}
	}
}

type account struct {
	*ledger.Ledger
	controller *Controller
}

func (a account) Add(state, auxiliaries, next []float64) {
	a.Ledger.Add(a.controller.last, state, auxiliaries, next)
}
