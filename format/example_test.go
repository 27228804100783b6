package format_test

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/miqp/miqp/format"
	"github.com/miqp/miqp/format/mps"
)

func ExampleRead() {
	const text = `Minimize
 cost: - 3 x + [ 2 x ^2 ] / 2
Subject To
 link: x - 10 on <= 0
Binaries
 on
End`
	m, warnings, err := format.Read(strings.NewReader(text), "small.lp")
	if err != nil {
		fmt.Println(err)
		return
	}
	for _, w := range warnings {
		fmt.Println("warning:", w)
	}
	if err := mps.Write(os.Stdout, m); err != nil {
		fmt.Println(err)
	}
	// Output:
	// NAME
	// ROWS
	//  N  obj
	//  L  link
	// COLUMNS
	//     x         obj       -3
	//     x         link      1
	//     MARKER    'MARKER'                 'INTORG'
	//     on        link      -10
	//     MARKER    'MARKER'                 'INTEND'
	// RHS
	// BOUNDS
	//  UP BOUND     on        1
	// QUADOBJ
	//     x         x         2
	// ENDATA
}

func ExampleError() {
	_, _, err := format.Read(strings.NewReader("Minimize\n x\nSubject To\n disc: [ x ^2 ] <= 1\nEnd"), "disc.lp")
	if e, ok := errors.AsType[*format.Error](err); ok {
		fmt.Println(e.Line, errors.Is(err, format.ErrUnsupported))
		fmt.Println(err)
	}
	// Output:
	// 4 true
	// disc.lp: line 4: row "disc" is quadratic; only the objective may be
}
