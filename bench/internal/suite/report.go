package suite

import (
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/miqp/miqp/internal/atomicfile"
)

// Report is a Markdown page of tables.
type Report struct {
	text strings.Builder
}

// NewReport begins a page with the settings and the machine.
func (s *Settings) NewReport(title string) *Report {
	r := &Report{}
	fmt.Fprintf(&r.text, "# %s\n", title)
	r.Paragraph("%s, %d cores, %s. Threads %d, gap %g, time limit %v. Each time is the median of up to %d solves from cold.",
		processor(), runtime.NumCPU(), runtime.Version(), s.Options.Threads, s.Options.Gap, s.Options.TimeLimit, MaxRepeats)
	return r
}

// Paragraph adds some text.
func (r *Report) Paragraph(format string, args ...any) {
	fmt.Fprintf(&r.text, "\n"+format+"\n", args...)
}

// Table begins a table.
func (r *Report) Table(headings ...string) {
	r.text.WriteString("\n")
	r.Row(headings...)
	r.text.WriteString("|" + strings.Repeat("---|", len(headings)) + "\n")
}

var cellEscaper = strings.NewReplacer("|", `\|`, "\n", " ", "<", "&lt;")

// Row adds a row to the last table.
func (r *Report) Row(cells ...string) {
	for _, cell := range cells {
		fmt.Fprintf(&r.text, "| %s ", cellEscaper.Replace(cell))
	}
	r.text.WriteString("|\n")
}

// Publish prints the report, and saves it under name in the folder for the results.
func (s *Settings) Publish(r *Report, name string, stdout io.Writer) error {
	write := func(w io.Writer) error {
		_, err := io.WriteString(w, r.text.String())
		return err
	}
	if err := write(stdout); err != nil {
		return err
	}
	return atomicfile.Write(filepath.Join(s.Out, name), write)
}

// Digits prints v to three significant digits, without an exponent.
func Digits(v float64) string {
	if v == 0 {
		return "0"
	}
	return strconv.FormatFloat(v, 'f', max(0, 2-int(math.Floor(math.Log10(math.Abs(v))))), 64)
}

// Milliseconds prints a time given in seconds.
func Milliseconds(seconds float64) string { return Digits(1e3 * seconds) }

// MeanRatio prints the geometric mean of ratios, or a dash if there are none.
func MeanRatio(ratios []float64) string {
	if len(ratios) == 0 {
		return "-"
	}
	return Digits(stat.GeometricMean(ratios, nil)) + "x"
}

// Cell prints the time and nodes of a solved run, and the status of any other.
func (r Run) Cell() string {
	if !r.Solved() {
		return r.Status
	}
	return fmt.Sprintf("%s (%d)", Milliseconds(r.Seconds), r.Nodes)
}

func processor() string {
	info, _ := os.ReadFile("/proc/cpuinfo") // only Linux has it
	if match := regexp.MustCompile(`model name\s*: (.*)`).FindSubmatch(info); match != nil {
		return string(match[1])
	}
	return runtime.GOOS + "/" + runtime.GOARCH
}
