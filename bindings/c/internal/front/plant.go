package front

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"os"
	"strconv"
	"strings"

	"github.com/miqp/miqp/mpc"
)

// plantFile is a plant's text, which is kept so that it can be read again with other parameters.
type plantFile struct {
	name       string
	text       []byte
	parameters map[string][]float64
}

// ReadPlant returns a controller for the plant in a file.
func ReadPlant(path string) (Handle, error) {
	file, err := os.Open(path)
	if err != nil {
		return 0, err
	}
	defer func() { _ = file.Close() }() // nothing was written
	return newController(file, path)
}

// ParsePlant returns a controller for the plant in the text of a file.
func ParsePlant(text string) (Handle, error) { return newController(strings.NewReader(text), "") }

func newController(r io.Reader, name string) (Handle, error) {
	var text bytes.Buffer
	plant, err := mpc.Read(io.TeeReader(r, &text), name)
	if err != nil {
		return 0, err
	}
	c := &controller{file: plantFile{name, text.Bytes(), map[string][]float64{}}}
	c.adopt(plant)
	return register(c), nil
}

// adopt drops the data for the next step, since parameters can change the plant's signals.
func (c *controller) adopt(plant *mpc.Plant) {
	c.plant, c.next = plant, observation{dynamics: dynamicsOf(plant)}
}

// setParameter takes several values for a parameter that is a list, whose entries are called mass1, mass2 and so on.
func (c *controller) setParameter(name string, values []float64) error {
	if c.prepared != nil {
		return errTooLate("parameters." + name)
	}
	changed, flat := maps.Clone(c.file.parameters), map[string]float64{}
	changed[strings.Clone(name)] = append([]float64(nil), values...)
	for name, values := range changed {
		for k, v := range values {
			entry := name
			if len(values) > 1 {
				entry += strconv.Itoa(k + 1)
			}
			if !finite.allows(v) {
				return fmt.Errorf("parameters.%s is %v, but must be finite", entry, v)
			}
			flat[entry] = v
		}
	}
	plant, err := mpc.ReadWith(bytes.NewReader(c.file.text), c.file.name, flat)
	if err == nil {
		c.file.parameters = changed
		c.adopt(plant)
	}
	return err
}

// Generate returns a controller's plant as C: an mpc.Code in JSON. It is for Python, and is no part of miqp.h.
func (h Handle) Generate(options mpc.CodeOptions) (text []byte, err error) {
	err = h.withController(func(c *controller, _ *entry) error {
		code, err := mpc.GenerateC(c.plant, options)
		if err == nil {
			text, err = json.Marshal(code)
		}
		return err
	})
	return text, err
}
