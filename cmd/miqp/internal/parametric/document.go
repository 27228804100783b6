package parametric

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"
)

// infinite is the magnitude from which a bound is absent, as in the model's own keys.
const infinite = 1e20

var (
	stringOrInfinity = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|Infinity`)
	leadingComma     = regexp.MustCompile(`^(\s*\{\s*),`)
)

// document is JSON text, read a value at a time so that an error can give its line and key.
type document struct {
	text []byte // with Python's bare Infinity spelt as a number of the same length
}

// value is a member of an object. The zero value is an absent one.
type value struct {
	path       string
	raw        json.RawMessage
	start, end int // in the text; start is the end of whatever precedes the key
}

func (v value) absent() bool { return v.raw == nil || string(v.raw) == "null" }

func (v value) offset() int { return max(0, v.end-len(v.raw)) }

func newDocument(text []byte) *document {
	return &document{stringOrInfinity.ReplaceAllFunc(text, func(match []byte) []byte {
		if match[0] == '"' {
			return match
		}
		return []byte("1e000300")
	})}
}

func (d *document) fail(v value, format string, args ...any) error {
	return fmt.Errorf("line %d: %s %s", d.line(v.offset()), cmp.Or(v.path, "the file"), fmt.Sprintf(format, args...))
}

func (d *document) line(offset int) int {
	return 1 + bytes.Count(d.text[:min(offset, len(d.text))], []byte("\n"))
}

// members splits an object. It refuses a repeated key and, if any keys are given, an unknown one.
func (d *document) members(object value, keys ...string) (map[string]value, error) {
	var syntax *json.SyntaxError
	if errors.As(json.Unmarshal(object.raw, new(json.RawMessage)), &syntax) {
		return nil, fmt.Errorf("line %d: %w", d.line(object.offset()+int(syntax.Offset)), syntax)
	}
	decoder := json.NewDecoder(bytes.NewReader(object.raw))
	if opening, _ := decoder.Token(); opening != json.Delim('{') {
		return nil, d.fail(object, "must be an object")
	}
	members := map[string]value{}
	for start := decoder.InputOffset(); decoder.More(); start = decoder.InputOffset() {
		token, err := decoder.Token()
		key, _ := token.(string)
		v := value{path: strings.TrimPrefix(object.path+"."+strconv.Quote(key), "."), start: object.offset() + int(start)}
		if err := cmp.Or(err, decoder.Decode(&v.raw)); err != nil {
			return nil, err
		}
		v.end = object.offset() + int(decoder.InputOffset())
		if _, repeated := members[key]; repeated {
			return nil, d.fail(v, "is repeated")
		}
		if keys != nil && !slices.Contains(keys, key) {
			return nil, d.fail(v, "is unknown; the keys here are %s", strings.Join(keys, ", "))
		}
		members[key] = v
	}
	return members, nil
}

// without blanks members of the outermost object, leaving every other on its line.
func without(text []byte, members ...value) []byte {
	text = slices.Clone(text)
	for _, v := range members {
		for i := v.start; i < v.end; i++ {
			if text[i] != '\n' {
				text[i] = ' '
			}
		}
	}
	return leadingComma.ReplaceAll(text, []byte("$1"))
}

// items returns the entries of a list. MATLAB writes a list of one entry as the entry itself.
func items(raw json.RawMessage) []json.RawMessage {
	var list []json.RawMessage
	if raw[0] != '[' || json.Unmarshal(raw, &list) != nil {
		return []json.RawMessage{raw}
	}
	return list
}

// vector reads a list of numbers, in which null stands for absent. If that is NaN, all must be finite.
func (d *document) vector(v value, absent float64) ([]float64, error) {
	if v.absent() {
		return nil, nil
	}
	return d.numbers(v, items(v.raw), absent)
}

func (d *document) numbers(v value, entries []json.RawMessage, absent float64) ([]float64, error) {
	numbers := make([]float64, len(entries))
	for i, entry := range entries {
		x := absent // null leaves it so
		err := json.Unmarshal(entry, &x)
		if math.Abs(x) >= infinite {
			x = math.Copysign(math.Inf(1), x)
		}
		if err != nil || math.IsNaN(x) || math.IsInf(x, 0) && math.IsNaN(absent) {
			return nil, d.fail(v, "needs a finite number as entry %d", i+1)
		}
		numbers[i] = x
	}
	return numbers, nil
}

// matrix reads a list of rows. MATLAB writes a single row or column as a flat list.
func (d *document) matrix(v value, rows int) (mat.Matrix, error) {
	if v.absent() {
		return nil, nil
	}
	list := items(v.raw)
	if rows == 1 && len(list) > 0 && list[0][0] != '[' {
		list = []json.RawMessage{v.raw}
	}
	if len(list) != rows {
		return nil, d.fail(v, "has %d rows, not %d", len(list), rows)
	}
	all := make([][]float64, rows)
	for i, raw := range list {
		row := v
		row.path += fmt.Sprintf(", row %d,", i+1)
		var err error
		if all[i], err = d.numbers(row, items(raw), math.NaN()); err != nil {
			return nil, err
		}
		if len(all[i]) == 0 || len(all[i]) != len(all[0]) {
			return nil, d.fail(row, "has %d entries, but rows must be of one length, and not empty", len(all[i]))
		}
	}
	return matrixOf(all), nil
}
