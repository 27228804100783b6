package codegen

import (
	"fmt"
	"regexp"
	"strings"
)

const lineWidth = 120

// writer collects the plant's own part of the C file: its tables and its formulas.
type writer struct {
	single    bool
	overflows bool // a number was too large for single precision
	text      strings.Builder
	// The flash that it takes is estimated from these.
	tableBytes, operations int
	executed               map[string]int // by function: the most operations of one call, or of one turn of a loop that is not a sweep's
}

func (w *writer) realBytes() int {
	if w.single {
		return 4
	}
	return 8
}

// table writes a constant array whose entries have so many bytes each. C has no empty one.
func (w *writer) table(comment, declaration string, bytes int, entries []string) {
	if comment != "" {
		fmt.Fprintf(&w.text, "\n/* %s */", comment)
	}
	fmt.Fprintf(&w.text, "\nstatic const %s[] = {\n   ", declaration)
	width := 3
	for _, entry := range entries {
		if width > 3 && width+len(entry)+2 > lineWidth {
			w.text.WriteString("\n   ")
			width = 3
		}
		fmt.Fprintf(&w.text, " %s,", entry)
		width += len(entry) + 2
	}
	w.text.WriteString("\n};\n")
	w.tableBytes += bytes * len(entries)
}

func (w *writer) reals(comment, name string, values []float64) {
	entries := make([]string, max(1, len(values)))
	entries[0] = "0"
	for i, v := range values {
		entries[i] = w.number(v)
	}
	w.table(comment, "real "+name, w.realBytes(), entries)
}

func (w *writer) places(comment, name string, values []int) {
	entries := make([]string, max(1, len(values)))
	entries[0] = "0"
	for i, v := range values {
		entries[i] = place(v)
	}
	w.table(comment, "place "+name, 2, entries)
}

// records writes an array of structs, in which the reals come first.
func (w *writer) records(comment, declaration string, records [][]any) {
	var entries []string
	bytes := 0
	for _, record := range records {
		fields := make([]string, len(record))
		bytes = 0
		for i, field := range record {
			switch field := field.(type) {
			case float64:
				fields[i], bytes = w.number(field), bytes+w.realBytes()
			case bool:
				fields[i], bytes = fmt.Sprint(count(field)), bytes+1
			case int:
				fields[i], bytes = place(field), bytes+2
			case string:
				fields[i], bytes = field, bytes+4
			}
		}
		entries = append(entries, "{"+strings.Join(fields, ", ")+"}")
	}
	w.table(comment, declaration, (bytes+w.realBytes()-1)/w.realBytes()*w.realBytes(), entries)
}

func place(v int) string {
	if v < 0 {
		return "NONE"
	}
	return fmt.Sprint(v)
}

var (
	parameterName = regexp.MustCompile(`(\w+)[,)]`)
	operation     = regexp.MustCompile(` [-+*/<>]=? |\w\(`)
	functionName  = regexp.MustCompile(`(\w+)\(`)
)

// function writes one, and tells the compiler of the parameters that this plant has no use for.
func (w *writer) function(comment, signature, body string) {
	fmt.Fprintf(&w.text, "\n/* %s */\nstatic %s {\n", comment, signature)
	for _, match := range parameterName.FindAllStringSubmatch(signature, -1) {
		if !regexp.MustCompile(`\b` + match[1] + `\b`).MatchString(body) {
			fmt.Fprintf(&w.text, "    (void)%s;\n", match[1])
		}
	}
	w.text.WriteString(body + "}\n")
	w.operations += operationsOf(body) + strings.Count(body, "[")
	name := functionName.FindStringSubmatch(signature)[1]
	for each := range strings.SplitSeq(body, "    case ") {
		w.executed[name] = max(w.executed[name], operationsOf(each))
	}
}

func operationsOf(code string) int {
	return len(operation.FindAllString(strings.ReplaceAll(code, "AT(", ""), -1))
}

// sweep describes a function that visits the stages in turn.
type sweep struct {
	comment, signature string
	pointers           []string // the timelines, which move with the stage
	before, after      string   // statements
	backward           bool
}

// sweep writes a function with a loop for each run of stages whose blocks have one shape.
func (w *writer) sweep(s sweep, blocks []block) {
	name := functionName.FindStringSubmatch(s.signature)[1]
	var body strings.Builder
	var table []float64
	start, sign := "", "+"
	ordered := make([]*block, len(blocks))
	for k := range blocks {
		ordered[k] = &blocks[k]
		if s.backward {
			ordered[k], sign = &blocks[len(blocks)-1-k], "-"
		}
	}
	var moves []string
	for _, p := range s.pointers {
		moves = append(moves, fmt.Sprintf("%s %s= WIDTH", p, sign))
		if s.backward {
			start += fmt.Sprintf("    %s += (HORIZON - 1) * WIDTH;\n", p)
		}
	}
	for first, end := 0, 0; first < len(ordered); first = end {
		shape := ordered[first].shape()
		for end < len(ordered) && ordered[end].shape() == shape {
			end++
		}
		code, count := w.render(ordered[first:end], "        ", &table)
		if code == "" && end == len(ordered) {
			break
		}
		w.executed[name] += (end - first) * (operationsOf(code) + 1)
		next := strings.Join(moves, ", ")
		if count > 0 {
			next += fmt.Sprintf(", n += %d", count)
		}
		fmt.Fprintf(&body, "    for (int k = %d; k < %d; k++, %s) {\n%s    }\n", first, end, next, code)
	}
	if body.Len() == 0 {
		start = ""
	}
	if table != nil {
		w.reals("", name+"_numbers", table)
		start = "    const real *n = " + name + "_numbers;\n" + start
	}
	w.function(s.comment, s.signature, statement(s.before)+start+body.String()+statement(s.after))
}

func statement(text string) string {
	if text == "" {
		return ""
	}
	return "    " + text + "\n"
}

// once renders a block that no other stage shares.
func (w *writer) once(b *block, indent string) string {
	code, _ := w.render([]*block{b}, indent, nil)
	return code
}
