package mpc

import (
	"errors"
	"reflect"

	"github.com/miqp/miqp/mpc/internal/compile"
	"github.com/miqp/miqp/mpc/internal/compiled"
	"github.com/miqp/miqp/mpc/internal/spec"
)

// compilePlant checks p and reduces it.
func compilePlant(p *Plant) (*compiled.Plant, error) {
	if p == nil {
		return nil, &FieldError{Err: errors.New("the plant is nil")}
	}
	plant, err := compile.Plant(new(mirrored[spec.Plant](*p)))
	return plant, public(err)
}

// fileDatum is a list or a schedule that a file gives for a number.
type fileDatum struct{ datum spec.Datum }

func (fileDatum) isDatum() {}

// mirrored copies a plant to its twin in package spec, or back. Matrices, profiles and lists of numbers are shared.
func mirrored[To, From any](from From) (to To) {
	mirror(reflect.ValueOf(&to).Elem(), reflect.ValueOf(&from).Elem())
	return to
}

func mirror(to, from reflect.Value) {
	switch {
	case from.IsZero():
	case from.Type() == reflect.TypeFor[Datum]():
		to.Set(reflect.ValueOf(specDatum(from.Interface().(Datum))))
	case to.Type() == reflect.TypeFor[Datum]():
		to.Set(reflect.ValueOf(publicDatum(from.Interface())))
	case from.CanConvert(to.Type()):
		to.Set(from.Convert(to.Type()))
	case from.Kind() == reflect.Pointer:
		to.Set(reflect.New(to.Type().Elem()))
		mirror(to.Elem(), from.Elem())
	case from.Kind() == reflect.Slice:
		to.Set(reflect.MakeSlice(to.Type(), from.Len(), from.Len()))
		for i := range from.Len() {
			mirror(to.Index(i), from.Index(i))
		}
	default:
		for i := range from.NumField() {
			mirror(field(to, i), field(from, i))
		}
	}
}

// field returns a field of a struct. Reflection cannot reach the unexported ones, which hold what only a file can say.
func field(of reflect.Value, i int) reflect.Value {
	if of.Field(i).CanSet() {
		return of.Field(i)
	}
	switch owner := of.Addr().Interface().(type) {
	case *Plant:
		return reflect.ValueOf(&owner.source).Elem()
	case *Dynamics:
		return reflect.ValueOf(&owner.offsetFormulas).Elem()
	default:
		return reflect.ValueOf(&owner.(*Constraint).fields).Elem()
	}
}

func specDatum(d Datum) spec.Datum {
	switch d := d.(type) {
	case Profile:
		return spec.Profile(d)
	case Formula:
		return spec.Formula(d)
	case fileDatum:
		return d.datum
	}
	return d // which the compiler refuses
}

func publicDatum(d spec.Datum) Datum {
	if formula, ok := d.(spec.Formula); ok {
		return Formula(formula)
	}
	return fileDatum{d}
}
