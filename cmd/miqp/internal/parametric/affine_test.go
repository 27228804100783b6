package parametric

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/mpc"
)

func TestOnlyAPlantWhoseStepsAreOneParametricQPIsTaken(t *testing.T) {
	for term, want := range map[string]string{
		"d + prev(u)": "", "d*u": "other than linearly", "abs(d)": "other than linearly",
		"d + (step > 20)": "with the time", "d + prev(u, 2)": "more of the past", "d + prev(x)/2": "more of the past",
	} {
		plant, err := mpc.Read(strings.NewReader(`{version: 1, horizon: 3, states: {x: {min: -1, max: 1, weight: 1}},
inputs: {u: {min: -1, max: 1, weight: 1, cost: 2*d}}, disturbances: {d: {value: 0}}, dynamics: "x+ = x + u + `+term+`"}`), "plant.yaml")
		require.NoError(t, err)
		_, err = FromPlant(plant, map[string]Range{"d": {-1, 1}})
		if want == "" {
			assert.NoError(t, err)
		} else {
			assert.ErrorContains(t, err, want, term)
		}
	}
}
