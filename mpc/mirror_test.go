package mpc

import (
	"reflect"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/mpc/internal/spec"
)

// shape describes a type by the names and kinds of its parts.
func shape(t reflect.Type) string {
	switch t.Kind() {
	case reflect.Pointer, reflect.Slice:
		return t.Kind().String() + " " + shape(t.Elem())
	case reflect.Struct:
		var fields []string
		for f := range t.Fields() {
			if f.Type.Name() != "Source" {
				fields = append(fields, strings.ToLower(f.Name)+" "+shape(f.Type))
			}
		}
		return "{\n" + strings.Join(fields, "\n") + "\n}"
	default:
		return t.Kind().String()
	}
}

func TestThePublicPlantAndItsTwinHaveTheSameFields(t *testing.T) {
	assert.Equal(t, shape(reflect.TypeFor[Plant]()), shape(reflect.TypeFor[spec.Plant]()))
}

func TestAProfileKeepsItsWrittenFormUntilItIsReplaced(t *testing.T) {
	p, err := Read(strings.NewReader(`{version: 1, horizon: 2, states: [x], inputs: [u], dynamics: x+ = u + a + b,
disturbances: {a: {value: [1, 2]}, b: {value: 2*step}}}`), "plant.yaml")
	require.NoError(t, err)
	p.Disturbances[0].Value, p.Disturbances[1].Value = func(int) float64 { return 1 }, p.Disturbances[0].Value
	plant, err := compilePlant(p)
	require.NoError(t, err)
	assert.Nil(t, plant.Disturbances[0].Written)
	assert.Equal(t, &spec.Written{Values: spec.Series{1, 2}}, plant.Disturbances[1].Written)
}
