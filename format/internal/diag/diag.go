// Package diag holds the two types that package format exports, and through which every error and warning leaves it.
// They stay at this path, by which tools that compare releases know them.
package diag

import (
	"errors"

	"github.com/miqp/miqp/internal/text/diag"
)

// Error says where and why a file was refused.
type Error diag.Error

func (e *Error) Error() string { return (*diag.Error)(e).Error() }

// Unwrap returns the kind of failure.
func (e *Error) Unwrap() error { return e.Err }

// Warning marks a place that another solver might read differently, or that looks like a slip.
type Warning diag.Warning

func (w Warning) String() string { return diag.Warning(w).String() }

// Err turns the readers' own error into an [*Error], and leaves any other as it is.
func Err(err error) error {
	if e, ok := errors.AsType[*diag.Error](err); ok {
		return (*Error)(e)
	}
	return err
}

// Result gives what a reader returns the exported types.
func Result[T any](value T, warnings []diag.Warning, err error) (T, []Warning, error) {
	var exported []Warning
	for _, w := range warnings {
		exported = append(exported, Warning(w))
	}
	return value, exported, Err(err)
}

// InFile puts the file's name into err and the warnings.
func InFile(name string, warnings []Warning, err error) error {
	for k := range warnings {
		warnings[k].File = name
	}
	err = Err(err)
	if e, ok := errors.AsType[*Error](err); ok {
		e.File = name
	}
	return err
}
