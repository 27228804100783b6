package mpc

import "slices"

// Warnings returns the places where the plant is well formed but may not mean what its author thinks, such as
// a delay that is longer than the horizon. Those in the form of its file are in [Plant.Warnings].
func (c *Controller) Warnings() []string { return slices.Clone(c.plant.Warnings) }

// forgotten warns, once for each, of the disturbances that neither the plant nor a step gives a value.
func (c *Controller) forgotten(o *Observation) (warnings []string) {
	for i := range c.plant.Disturbances {
		f := &c.plant.Disturbances[i]
		if f.Profile == nil && f.Estimate == 0 && !c.warned[i] && o.Disturbances[f.Name] == nil {
			c.warned[i] = true
			doubt := c.plant.Errorf(f.Field, "it has no value, and step %d gives none, so it is taken as 0; write value: 0 if that is meant", c.step)
			warnings = append(warnings, doubt.Error())
		}
	}
	return warnings
}
