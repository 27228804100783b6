package suite

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/miqp/miqp/internal/atomicfile"
)

// Report is a Markdown page of tables.
type Report struct {
	text    strings.Builder
	figures []*figures
	current *figures // the last table, if it is one of figures
}

// NewReport begins a page with the machine and the versions of the peers, which are by name.
func NewReport(title string, versions map[string]string) *Report {
	r := &Report{}
	fmt.Fprintf(&r.text, "# %s\n", title)
	r.Figures("machine", 1, "part", "what was used")
	r.Row("processor", fmt.Sprintf("%s, %d cores", processor(), runtime.NumCPU()))
	r.Row("Go", runtime.Version())
	for _, name := range slices.Sorted(maps.Keys(versions)) {
		r.Row(name, versions[name])
	}
	return r
}

// NewReport begins a page with the machine, the peers and the settings.
func (s *Settings) NewReport(title string, versions map[string]string) *Report {
	r := NewReport(title, versions)
	r.Paragraph("Threads %d, gap %g, time limit %v. Each time is the median of up to %d solves from cold.",
		s.Options.Threads, s.Options.Gap, s.Options.TimeLimit, MaxRepeats)
	return r
}

func (r *Report) String() string { return r.text.String() }

// Paragraph adds some text.
func (r *Report) Paragraph(format string, args ...any) {
	fmt.Fprintf(&r.text, "\n"+format+"\n", args...)
}

// Table begins a table.
func (r *Report) Table(headings ...string) {
	r.current = nil
	r.text.WriteString("\n")
	r.Row(headings...)
	r.text.WriteString("|" + strings.Repeat("---|", len(headings)) + "\n")
}

// Figures begins a table that [Report.Update] writes into the manual. Its first keys cells identify a row.
func (r *Report) Figures(name string, keys int, headings ...string) {
	r.Table(headings...)
	r.current = &figures{name: name, keys: keys, headings: headings}
	r.figures = append(r.figures, r.current)
}

var cellEscaper = strings.NewReplacer("|", "&#124;", "\n", " ", "<", "&lt;")

// Row adds a row to the last table.
func (r *Report) Row(cells ...string) {
	escaped := make([]string, len(cells))
	for k, cell := range cells {
		escaped[k] = cellEscaper.Replace(cell)
	}
	r.text.WriteString(joinRow(escaped) + "\n")
	if r.current != nil {
		r.current.rows = append(r.current.rows, escaped)
	}
}

// Publish prints the report, saves it under name in the folder for the results, and updates the manual if asked to.
func (s *Settings) Publish(r *Report, name string, stdout io.Writer) error {
	write := func(w io.Writer) error {
		_, err := io.WriteString(w, r.String())
		return err
	}
	return errors.Join(write(stdout), atomicfile.Write(filepath.Join(s.Out, name), write), r.Update(s.Page))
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
