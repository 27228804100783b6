//go:build cgo && unix

// Command library is libmiqp, when built by bindings/c/install. It turns C's pointers into Go's
// slices and strings for package front, and errors and panics into codes.
package main

/*
#cgo CFLAGS: -Wall -Wextra -Wno-unused-parameter
#cgo LDFLAGS: -lm
#include <stdint.h>
#include <string.h>
#include "../miqp.h"

void keep_error(char *message);
void keep_text(char *text);
*/
import "C"

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"syscall"
	"unsafe"

	"github.com/miqp/miqp/bindings/c/internal/front"
	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/format"
)

func main() {}

func codeOf(err error) C.int {
	var unreadable *fs.PathError
	switch {
	case errors.Is(err, front.ErrHandle):
		return C.MIQP_ERROR_HANDLE
	case errors.Is(err, front.ErrBusy):
		return C.MIQP_ERROR_BUSY
	case errors.Is(err, front.ErrInternal):
		return C.MIQP_ERROR_INTERNAL
	case errors.Is(err, bnb.ErrNonconvex):
		return C.MIQP_ERROR_NONCONVEX
	case errors.Is(err, bnb.ErrTooLarge), errors.Is(err, format.ErrTooLarge):
		return C.MIQP_ERROR_TOO_LARGE
	case errors.As(err, &unreadable), errors.As(err, new(syscall.Errno)):
		return C.MIQP_ERROR_FILE
	}
	return C.MIQP_ERROR_INPUT
}

// boundary runs the work of one call from C.
func boundary(work func() error) C.int {
	err := front.Guard(work)
	if err == nil {
		return C.MIQP_OK
	}
	C.keep_error(C.CString(err.Error()))
	return codeOf(err)
}

func errNull(argument string) error { return fmt.Errorf("the argument %s is NULL", argument) }

// named is boundary for a call with the name of an item. The name is not copied, so that
// a control loop makes no garbage, and it is gone once the call returns.
func named(name *C.char, work func(name string) error) C.int {
	return boundary(func() error {
		if name == nil {
			return errNull("name")
		}
		return work(unsafe.String((*byte)(unsafe.Pointer(name)), C.strlen(name)))
	})
}

// borrow returns the caller's array as a slice of the Go type with the same layout.
func borrow[Go, T any](argument string, first *T, count C.size_t) ([]Go, error) {
	switch {
	case count == 0:
		return nil, nil
	case first == nil:
		return nil, errNull(argument)
	case count > math.MaxInt32:
		return nil, fmt.Errorf("%s cannot have %d entries", argument, count)
	}
	return unsafe.Slice((*Go)(unsafe.Pointer(first)), count), nil
}

func open(out *C.uintptr_t, create func() (front.Handle, error)) C.int {
	return boundary(func() error {
		if out == nil {
			return errNull("handle")
		}
		handle, err := create()
		*out = C.uintptr_t(handle)
		return err
	})
}

func openFrom(argument string, text *C.char, out *C.uintptr_t, create func(string) (front.Handle, error)) C.int {
	return open(out, func() (front.Handle, error) {
		if text == nil {
			return 0, errNull(argument)
		}
		return create(C.GoString(text))
	})
}

//export goNew
func goNew(variables, rows C.size_t, out *C.uintptr_t) C.int {
	return open(out, func() (front.Handle, error) { return front.New(uint(variables), uint(rows)) })
}

//export goRead
func goRead(path *C.char, out *C.uintptr_t) C.int { return openFrom("path", path, out, front.Read) }

//export goReadPlant
func goReadPlant(path *C.char, out *C.uintptr_t) C.int {
	return openFrom("path", path, out, front.ReadPlant)
}

//export goParsePlant
func goParsePlant(text *C.char, out *C.uintptr_t) C.int {
	return openFrom("text", text, out, front.ParsePlant)
}

//export goWrite
func goWrite(handle C.uintptr_t, path *C.char) C.int {
	return boundary(func() error {
		if path == nil {
			return errNull("path")
		}
		return front.Handle(handle).Write(C.GoString(path))
	})
}

//export goFree
func goFree(handle C.uintptr_t) C.int { return boundary(front.Handle(handle).Free) }

//export goSet
func goSet(handle C.uintptr_t, name *C.char, first *C.double, count C.size_t) C.int {
	return named(name, func(name string) error {
		values, err := borrow[float64]("values", first, count)
		if err != nil {
			return err
		}
		return front.Handle(handle).Set(name, values)
	})
}

//export goSetSparse
func goSetSparse(handle C.uintptr_t, name *C.char, rows, columns C.size_t, starts, indices *C.int, values *C.double) C.int {
	return named(name, func(name string) error {
		// The arrays are touched only once the shape is known to be right.
		return front.Handle(handle).SetSparse(name, uint(rows), uint(columns), func() (c front.Columns, err error) {
			if c.Starts, err = borrow[int32]("starts", starts, columns+1); err != nil {
				return c, err
			}
			count := C.size_t(max(c.Starts[columns], 0))
			if c.Indices, err = borrow[int32]("indices", indices, count); err != nil {
				return c, err
			}
			c.Values, err = borrow[float64]("values", values, count)
			return c, err
		})
	})
}

//export goSetText
func goSetText(handle C.uintptr_t, name, text *C.char) C.int {
	return named(name, func(name string) error {
		if text == nil {
			return errNull("text")
		}
		return front.Handle(handle).SetText(name, C.GoString(text))
	})
}

//export goPrepare
func goPrepare(handle C.uintptr_t) C.int { return boundary(front.Handle(handle).Prepare) }

func run(handle front.Handle, stopsOnSigint C.int, out *C.int, work func(front.Handle) (bnb.Status, error)) C.int {
	return boundary(func() error {
		if stopsOnSigint != 0 {
			defer sigint.end(sigint.begin(handle))
		}
		status, err := work(handle)
		if out != nil {
			*out = C.int(status)
		}
		return err
	})
}

//export goSolve
func goSolve(handle C.uintptr_t, stopsOnSigint C.int, status *C.int) C.int {
	return run(front.Handle(handle), stopsOnSigint, status, front.Handle.Solve)
}

//export goStep
func goStep(handle C.uintptr_t, stopsOnSigint C.int, status *C.int) C.int {
	return run(front.Handle(handle), stopsOnSigint, status, front.Handle.Step)
}

//export goExplain
func goExplain(handle C.uintptr_t, stopsOnSigint C.int) C.int {
	return run(front.Handle(handle), stopsOnSigint, nil, func(h front.Handle) (bnb.Status, error) { return 0, h.Explain() })
}

//export goReset
func goReset(handle C.uintptr_t) C.int { return boundary(front.Handle(handle).Reset) }

//export goInterrupt
func goInterrupt(handle C.uintptr_t) C.int { return boundary(front.Handle(handle).Interrupt) }

//export goListenForSigint
func goListenForSigint() C.int {
	return boundary(func() error {
		if err := sigint.listen(); err != nil {
			return fmt.Errorf("%w: cannot watch for Ctrl-C: %w", front.ErrInternal, err)
		}
		return nil
	})
}

//export goGet
func goGet(handle C.uintptr_t, name *C.char, first *C.double, count C.size_t) C.int {
	return named(name, func(name string) error {
		values, err := borrow[float64]("values", first, count)
		if err != nil {
			return err
		}
		return front.Handle(handle).Get(name, values)
	})
}

//export goGetText
func goGetText(handle C.uintptr_t, name *C.char, index C.size_t, out **C.char) C.int {
	return named(name, func(name string) error {
		if out == nil {
			return errNull("text")
		}
		text, err := front.Handle(handle).Text(name, uint(index))
		if *out = nil; err == nil {
			*out = C.CString(text)
			C.keep_text(*out)
		}
		return err
	})
}

//export goSize
func goSize(handle C.uintptr_t, name *C.char, out *C.size_t) C.int {
	return named(name, func(name string) error {
		if out == nil {
			return errNull("count")
		}
		size, err := front.Handle(handle).Size(name)
		*out = C.size_t(size)
		return err
	})
}
