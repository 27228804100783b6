package mpc

import (
	"github.com/miqp/miqp/internal/bridge"
	"github.com/miqp/miqp/internal/scene"
)

func init() {
	bridge.Scene = func(controller any, planes []scene.Plane) scene.Scene { return controller.(*Controller).scene(planes) }
}
