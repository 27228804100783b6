package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/spf13/cobra"
)

func isFinite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// jsonNumber is null in JSON when it is unknown or infinite.
type jsonNumber float64

func (n jsonNumber) MarshalJSON() ([]byte, error) {
	if !isFinite(float64(n)) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(n) + 0) // adding zero turns -0 into 0
}

// namedValues is a JSON object that keeps the model's order.
type namedValues struct {
	name   func(int) string
	values []float64
}

func (v namedValues) IsZero() bool { return v.values == nil }

func (v namedValues) MarshalJSON() ([]byte, error) {
	if v.IsZero() {
		return []byte("null"), nil
	}
	object := bytes.NewBufferString("{")
	for i, value := range v.values {
		if i > 0 {
			object.WriteByte(',')
		}
		if err := printJSONLine(object, v.name(i)); err != nil {
			return nil, err
		}
		object.WriteByte(':')
		if err := printJSONLine(object, jsonNumber(value)); err != nil {
			return nil, err
		}
	}
	return append(object.Bytes(), '}'), nil // the caller compacts the line breaks away
}

func printJSONLine(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

// printText builds a text and writes it in one piece, so that there is one error to check.
func printText(w io.Writer, build func(io.Writer)) error {
	var text bytes.Buffer
	build(&text)
	_, err := text.WriteTo(w)
	return err
}

// printReport prints a command's result on standard output, as JSON or as text.
func printReport(cmd *cobra.Command, asJSON bool, record any, text func(io.Writer)) (err error) {
	if asJSON {
		err = printJSONLine(cmd.OutOrStdout(), record)
	} else {
		err = printText(cmd.OutOrStdout(), text)
	}
	if err != nil {
		return exitWith(exitFailure, fmt.Errorf("cannot print the result: %w", err))
	}
	return nil
}

// printField prints one line of a readable report.
func printField(w io.Writer, label, format string, args ...any) {
	fmt.Fprintf(w, "%-12s%s\n", label, fmt.Sprintf(format, args...))
}

// printable quotes a name from a file if it holds anything that a terminal would act on.
func printable(name string) string {
	if !utf8.ValidString(name) || strings.ContainsFunc(name, func(r rune) bool { return !unicode.IsGraphic(r) }) {
		return strconv.Quote(name)
	}
	return name
}

func numberText(v float64) string {
	if !isFinite(v) {
		return "-"
	}
	return strconv.FormatFloat(v+0, 'g', 10, 64)
}

func gapText(gap float64) string {
	if !isFinite(gap) {
		return "-"
	}
	return fmt.Sprintf("%.3g%%", 100*gap)
}

// elapsedText keeps three digits.
func elapsedText(d time.Duration) string {
	unit := time.Duration(1)
	for d/unit >= 1000 && unit < time.Second {
		unit *= 10
	}
	return d.Round(unit).String()
}

func counted[N int | int64](count N, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", count, noun)
}
