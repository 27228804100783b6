//go:build cgo && unix

package main

/*
#include <stdint.h>
#include <stddef.h>

void keep_text(char *text);
void call_observer(void *observer, double *progress);
*/
import "C"

import (
	"unsafe"

	"github.com/miqp/miqp/bindings/c/internal/front"
	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/mpc"
)

// packet is a run of items, as _library.py packs them. Each is a head, a name that is padded to
// a multiple of 8 bytes, and the values. Only that package makes one, so it is trusted.
type packet []byte

type itemHead struct{ nameLength, count uint32 }

func (p packet) items(yield func(string, []float64) bool) {
	const word = 8
	for len(p) > 0 {
		head := *(*itemHead)(unsafe.Pointer(&p[0]))
		name, first := p[word:][:head.nameLength], word+(int(head.nameLength)+word-1)/word*word
		values := p[first:][:word*int(head.count)]
		numbers := unsafe.Slice((*float64)(unsafe.Pointer(unsafe.SliceData(values))), head.count)
		if !yield(unsafe.String(unsafe.SliceData(name), len(name)), numbers) {
			return
		}
		p = p[first+len(values):]
	}
}

// withAppendix is goExchange's code for a success whose report has its appendix.
const withAppendix = -1

//export goExchange
func goExchange(serial C.uintptr_t, items *C.char, length, run, stopsOnSigint C.int, report *C.double, count C.int) C.int {
	var hasAppendix bool
	code := boundary(func() (err error) {
		handle := front.Handle(serial)
		if run != 0 && stopsOnSigint != 0 {
			defer sigint.end(sigint.begin(handle))
		}
		given := packet(unsafe.Slice((*byte)(unsafe.Pointer(items)), length))
		hasAppendix, err = handle.Exchange(given.items, run != 0, unsafe.Slice((*float64)(report), count))
		return err
	})
	if code == 0 && hasAppendix {
		return withAppendix
	}
	return code
}

//export goObserve
func goObserve(serial C.uintptr_t, observer unsafe.Pointer) C.int {
	return boundary(func() error {
		if observer == nil {
			return front.Handle(serial).Observe(nil)
		}
		return front.Handle(serial).Observe(func(p bnb.Progress) {
			// In the order of Progress in _progress.py.
			numbers := [...]float64{p.Elapsed.Seconds(), float64(p.Nodes), float64(p.OpenNodes), p.Objective, p.Bound, p.Gap, 0}
			if p.Improved {
				numbers[len(numbers)-1] = 1
			}
			C.call_observer(observer, (*C.double)(&numbers[0]))
		})
	})
}

//export goGenerate
func goGenerate(serial C.uintptr_t, name *C.char, single C.int, out **C.char) C.int {
	return boundary(func() error {
		text, err := front.Handle(serial).Generate(mpc.CodeOptions{Name: C.GoString(name), Float: single != 0})
		if err == nil {
			*out = C.CString(string(text))
			C.keep_text(*out)
		}
		return err
	})
}
