package mpc

import "github.com/miqp/miqp/mpc/internal/codegen"

// CodeOptions configures [GenerateC]. The zero value gives double precision, and names the code after the plant.
type CodeOptions struct {
	// Name begins the name of each file, type and function.
	Name string
	// Float gives single precision, with no arithmetic in double.
	Float bool
}

// Code is a controller as plain C.
type Code struct {
	Name string
	// Files has the text of NAME.h and NAME.c, of an example main.c and of a CMakeLists.txt, by their names.
	Files map[string]string
	// Flash and RAM are estimates for a Cortex-M, in bytes. RAM includes the stack.
	Flash, RAM int
	// Method says in words how the code finds a plan.
	Method   string
	Warnings []string
	// Given has the signals that NAME_give takes, in the order of their numbers, each as "disturbance.X" or "reference.X".
	Given []string
}

// GenerateC returns the controller of a plant as C99 that needs no heap and no library but math.h and string.h.
// The same plant gives the same bytes. A plant that the C cannot take gets a [*FieldError] with a remedy.
func GenerateC(p *Plant, options CodeOptions) (*Code, error) {
	plant, err := compilePlant(p)
	if err != nil {
		return nil, err
	}
	code, err := codegen.Generate(plant, codegen.Options{Name: options.Name, Single: options.Float})
	if err != nil {
		return nil, public(err)
	}
	return (*Code)(code), nil
}
