package suite

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/miqp/miqp/internal/atomicfile"
)

// figures is a table that a page of the manual keeps under the line "<!-- NAME -->". The page chooses the columns,
// by their headings. Under "<!-- NAME, these rows -->" it chooses the rows too.
type figures struct {
	name     string
	keys     int // how many leading cells identify a row
	headings []string
	rows     [][]string
}

// Update writes the report's figures into the page at path. Rows and cells that the report lacks stay as they are,
// so a long measurement can be taken in parts. An empty path is no page.
func (r *Report) Update(path string) error {
	if path == "" {
		return nil
	}
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	lines := strings.Split(string(text), "\n")
	for _, f := range r.figures {
		lines, err = f.update(lines)
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		_, err := io.WriteString(w, strings.Join(lines, "\n"))
		return err
	})
}

func (f *figures) update(lines []string) ([]string, error) {
	open, closed := "<!-- "+f.name+" -->", "<!-- "+f.name+", these rows -->"
	marker := slices.IndexFunc(lines, func(line string) bool { return line == open || line == closed })
	var table [][]string
	for k := marker + 1; marker >= 0 && k < len(lines) && strings.HasPrefix(lines[k], "|"); k++ {
		table = append(table, splitRow(lines[k]))
	}
	if len(table) < 2 || !f.sameKey(table[0], f.headings) {
		return nil, fmt.Errorf("there is no line %q above a table whose headings begin with %q", open, f.headings[:f.keys])
	}
	headings, rows := table[0], table[2:]
	for _, fresh := range f.rows {
		at := slices.IndexFunc(rows, func(row []string) bool { return f.sameKey(row, fresh) })
		if at < 0 && lines[marker] == closed {
			continue
		}
		if at < 0 {
			at = endOfGroup(rows, fresh[0])
			rows = slices.Insert(rows, at, nil)
		}
		rows[at] = f.merge(headings, rows[at], fresh)
	}
	var body []string
	for _, row := range rows {
		body = append(body, joinRow(row))
	}
	return slices.Replace(lines, marker+3, marker+1+len(table), body...), nil
}

func (f *figures) sameKey(a, b []string) bool {
	return len(a) >= f.keys && slices.Equal(a[:f.keys], b[:f.keys])
}

// merge returns the page's row, with each cell that the fresh row has under the same heading.
func (f *figures) merge(headings, old, fresh []string) []string {
	merged := make([]string, len(headings))
	copy(merged, old)
	for k, heading := range headings {
		if column := slices.Index(f.headings, heading); column >= 0 {
			merged[k] = fresh[column]
		}
	}
	return merged
}

// endOfGroup returns the place after the last row that begins with first, or else after all.
func endOfGroup(rows [][]string, first string) int {
	for k, row := range slices.Backward(rows) {
		if row[0] == first {
			return k + 1
		}
	}
	return len(rows)
}

func joinRow(cells []string) string { return "| " + strings.Join(cells, " | ") + " |" }

// splitRow relies on Row, which leaves no bar in a cell.
func splitRow(line string) []string {
	cells := strings.Split(strings.TrimSuffix(strings.TrimSpace(line)[1:], "|"), "|")
	for k := range cells {
		cells[k] = strings.TrimSpace(cells[k])
	}
	return cells
}
