package mpc

import (
	"github.com/miqp/miqp/internal/bridge"
	"github.com/miqp/miqp/internal/scene"
	"github.com/miqp/miqp/mpc/internal/ledger"
)

func init() {
	bridge.Scene = func(controller any, planes []scene.Plane) scene.Scene { return controller.(*Controller).scene(planes) }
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
