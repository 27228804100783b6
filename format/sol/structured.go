package sol

import (
	"encoding/json"
	"encoding/xml"
	"errors"
	"io"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/encoding/charmap"

	"github.com/miqp/miqp/internal/text/diag"
	"github.com/miqp/miqp/internal/text/memory"
)

// deepestXML is far more than the four levels of CPLEX's files.
const deepestXML = 32

// longestTag bounds an element's attributes, which the decoder reads all at once.
const longestTag = 1 << 20

// readXML reads the first solution in one of CPLEX's files.
func (p *reader) readXML(content string) error {
	for tag := range strings.SplitSeq(content, "<") {
		if len(tag) > longestTag {
			return diag.TooLarge(0, "an element of the XML is longer than %d MiB", longestTag>>20)
		}
	}
	decoder := xml.NewDecoder(strings.NewReader(content))
	// The text is UTF-8 by now, whatever it declares.
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	for depth := 0; ; {
		token, err := decoder.Token()
		p.line, _ = decoder.InputPos()
		if errors.Is(err, io.EOF) {
			return diag.Syntax(0, "the XML has no CPLEXSolution element")
		}
		if err != nil {
			return diag.Syntax(p.line, "%s", err.Error())
		}
		switch element := token.(type) {
		case xml.StartElement:
			depth++
			if depth > deepestXML {
				return diag.TooLarge(p.line, "the XML is nested more than %d deep", deepestXML)
			}
			if err := p.readElement(element); err != nil {
				return err
			}
		case xml.EndElement:
			depth--
			if element.Name.Local == "CPLEXSolution" {
				return nil
			}
		}
	}
}

func (p *reader) readElement(element xml.StartElement) error {
	attribute := func(name string) string {
		if k := slices.IndexFunc(element.Attr, func(a xml.Attr) bool { return a.Name.Local == name }); k >= 0 {
			return element.Attr[k].Value
		}
		return ""
	}
	switch element.Name.Local {
	case "header":
		p.readObjective(attribute("objectiveValue"), "")
	case "variable":
		name := attribute("name")
		// CPLEX takes each byte of a UTF-8 name for a Latin-1 character.
		if original, err := charmap.ISO8859_1.NewEncoder().String(name); err == nil && !p.knows(name) && p.knows(original) {
			name = original
		}
		return p.set(name, attribute("value"))
	}
	return nil
}

// readJSON reads the object that "miqp solve --json" prints.
func (p *reader) readJSON(content string) error {
	const bytesPerValue = 400
	if limit := memory.ForModel() / bytesPerValue; strings.Count(content, ":") > limit {
		return diag.TooLarge(0, "the JSON has more than the limit of %d values", limit)
	}
	var result struct {
		Objective json.Number            `json:"objective"`
		X         map[string]json.Number `json:"x"`
	}
	if err := json.Unmarshal([]byte(content), &result); err != nil {
		line := 0
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			line = 1 + strings.Count(content[:min(int(syntax.Offset), len(content))], "\n")
		}
		return diag.Syntax(line, `expected one JSON object whose "x" maps names to numbers: %s`, err.Error())
	}
	if result.X == nil {
		return diag.Syntax(0, `the JSON object has no point "x"`)
	}
	p.readObjective(result.Objective.String(), "")
	for _, name := range slices.Sorted(maps.Keys(result.X)) {
		if value := result.X[name]; value != "" {
			if err := p.set(name, value.String()); err != nil {
				return err
			}
		}
	}
	return nil
}
