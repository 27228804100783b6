// Package number reads and writes the numbers of the text formats.
package number

import (
	"errors"
	"math"
	"strconv"
	"strings"

	"github.com/miqp/miqp/internal/text/diag"
)

// Infinite is the magnitude from which a bound means "none", as in other solvers.
const Infinite = 1e20

var respell = strings.NewReplacer("d", "e", "D", "e", "\u2212", "-")

// Parse reads a decimal number or an infinity. It takes Fortran's exponent letter D,
// and none of Go's own forms (hexadecimal, underscores), nor NaN.
func Parse(s string) (float64, bool) {
	if whole, ok := parseWhole(s); ok {
		return whole, true
	}
	v, err := strconv.ParseFloat(s, 64)
	if err != nil {
		v, err = strconv.ParseFloat(respell.Replace(s), 64)
	}
	if err != nil && !errors.Is(err, strconv.ErrRange) || math.IsNaN(v) {
		return 0, false
	}
	hexadecimal := strings.IndexByte(s, 'x') >= 0 || strings.IndexByte(s, 'X') >= 0
	return v, !hexadecimal && strings.IndexByte(s, '_') < 0
}

// parseWhole is a short cut for the commonest numbers, digits that a float64 holds exactly.
func parseWhole(s string) (float64, bool) {
	const exactDigits = 15
	if s == "" || len(s) > exactDigits {
		return 0, false
	}
	var whole int64
	for k := range len(s) {
		digit := s[k] - '0'
		if digit > 9 {
			return 0, false
		}
		whole = 10*whole + int64(digit)
	}
	return float64(whole), true
}

// Is reports whether Parse takes s.
func Is(s string) bool {
	_, ok := Parse(s)
	return ok
}

// Finite reads a coefficient.
func Finite(line int, s string) (float64, error) {
	v, ok := Parse(s)
	if !ok {
		return 0, Malformed(line, s)
	}
	if math.IsInf(v, 0) {
		return 0, diag.Syntax(line, "%q is infinite, which only a bound may be", s)
	}
	return v, nil
}

// Malformed is the error for an s that Parse does not take.
func Malformed(line int, s string) error {
	if strings.Contains(s, ",") && Is(strings.NewReplacer(",", "", ".", "").Replace(s)) {
		return diag.Syntax(line, "%q is not a number: write a decimal point, and no thousands separator", s)
	}
	return diag.Syntax(line, "%q is not a number", s)
}

// Bound turns a huge value into the infinity that it stands for.
func Bound(v float64) float64 {
	if math.Abs(v) >= Infinite {
		return math.Copysign(math.Inf(1), v)
	}
	return v
}

// Append appends the shortest text that reads back as the finite v.
func Append(b []byte, v float64) []byte {
	if size := math.Abs(v); v == 0 || size >= 1e-4 && size < 1e15 {
		return strconv.AppendFloat(b, v, 'f', -1, 64)
	}
	return strconv.AppendFloat(b, v, 'e', -1, 64)
}

// Format is Append into a new string.
func Format(v float64) string { return string(Append(make([]byte, 0, 32), v)) }
