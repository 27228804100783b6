package document

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/miqp/miqp/internal/text/diag"
	"github.com/miqp/miqp/internal/text/memory"
	"github.com/miqp/miqp/internal/text/source"
)

// Read loads a file and returns the walk and its root. Its error is that of r; the file's own are in the walk.
func Read(r io.Reader) (*Document, Node, error) {
	d := &Document{Lines: map[string]int{}, doubted: map[doubt]bool{}, pathBytesLeft: memory.Fitting(4, maxPathBytes)}
	root := Node{document: d}
	text, err := source.LoadAtMost(r, maxFileBytes)
	if refusal, ok := errors.AsType[*diag.Error](err); ok {
		if !errors.Is(err, diag.ErrSyntax) && !errors.Is(err, diag.ErrTooLarge) && !errors.Is(err, diag.ErrUnsupported) {
			return nil, root, refusal.Err
		}
		d.Err = &Error{Line: refusal.Line, Err: errors.New(refusal.Cause)}
		return d, root, nil
	}
	d.decoding = text.Warnings
	content := forParser(text.Plain())
	top, mistake := parse(content)
	d.Err = mistake
	if mistake != nil {
		return d, root, nil
	}
	d.wrapped = findWrapped(content, top)
	if strings.Contains(content, "!") {
		(&position{content, 1, 1}).restoreBareTags(top)
	}
	joinCalls(top)
	return d, root.child("", "", top.Line, top), nil
}

func parse(text string) (*yaml.Node, *Error) {
	if mistake := checkText(text); mistake != nil {
		return nil, mistake
	}
	decoder := yaml.NewDecoder(strings.NewReader(text))
	var first, second yaml.Node
	switch err := decoder.Decode(&first); {
	case errors.Is(err, io.EOF):
		return nil, &Error{Err: errors.New("the file is empty")}
	case err != nil:
		return nil, syntaxError(err, text)
	}
	switch err := decoder.Decode(&second); {
	case err == nil:
		return nil, &Error{Line: second.Line, Err: errors.New("a second document begins here; a file holds one plant")}
	case !errors.Is(err, io.EOF):
		return nil, syntaxError(err, text)
	}
	return first.Content[0], checkExpansion(first.Content[0])
}

var (
	directive = regexp.MustCompile(`\A((?:[ \t]*(?:#.*)?\r?\n|%TAG.*\n)*%YAML[ \t]+1\.)\d`)
	// jsonOnly matches an escape, and each character that JSON takes as it is and YAML does not.
	jsonOnly = regexp.MustCompile(`\\(?:u[dD][89abAB]..\\u[dD][c-fC-F]..|.)|[\x{7f}-\x{9f}]`)
	// A colon that begins a line, and any string with what parts it from a colon.
	looseColon, stringAndColon = regexp.MustCompile(`[\r\n] *:`), regexp.MustCompile(`("(?:[^"\\]|\\.)*")(\s*)(:?)`)
)

// forParser rewrites what the YAML parser lacks. It knows only the directive of version 1.1, from which
// 1.2 differs in the types of values, and those are not used here.
// Of JSON it lacks surrogate pairs, \/, tabs outside the brackets, and a line break between a key and its colon.
func forParser(text string) string {
	if match := directive.FindStringSubmatch(text); match != nil {
		return match[1] + "1" + text[len(match[0]):]
	}
	if !json.Valid([]byte(strings.ReplaceAll(text, "Infinity", "0"))) {
		return text
	}
	text = strings.ReplaceAll(text, "\t", " ") // a string cannot hold one
	if looseColon.MatchString(text) {
		text = stringAndColon.ReplaceAllString(text, "$1$3$2")
	}
	return jsonOnly.ReplaceAllStringFunc(text, func(match string) string {
		var character string
		if len(match) == 2 && match[0] == '\\' && match[1] != '/' || json.Unmarshal([]byte(`"`+match+`"`), &character) != nil {
			return match
		}
		return strings.Trim(strconv.QuoteToASCII(character), `"`)
	})
}

var linePrefix = regexp.MustCompile(`^yaml: (?:line (\d+): )?`)

func syntaxError(err error, text string) *Error {
	e, message := &Error{}, err.Error()
	if match := linePrefix.FindStringSubmatch(message); match != nil {
		e.Line, _ = strconv.Atoi(match[1]) // zero when the parser gives no line
		message = message[len(match[0]):]
	}
	e.Err = fmt.Errorf("not valid YAML or JSON: %s", message)
	// The parser's line is that of the construct, which may begin a little before the mistake.
	const linesAfter = 2
	number := 0
	for line := range strings.Lines(text) {
		number++
		words := strings.TrimLeft(line, " \t")
		switch {
		case number < e.Line || strings.TrimSpace(words) == "" && !strings.Contains(line, "\t"):
		case strings.Contains(line[:len(line)-len(words)], "\t") && (number <= e.Line+linesAfter || strings.Contains(message, "tab")):
			return &Error{Line: number, Err: errors.New("the line is indented with a tab, which YAML does not allow; indent with spaces")}
		case number == max(e.Line, 1) && strings.HasPrefix(line, "```"):
			return &Error{Line: number, Err: errors.New("this is the fence of a block in Markdown; remove the lines with ```")}
		case number == max(e.Line, 1) && strings.Contains(line, "!") && !strings.Contains(line, "!!"):
			e.Err = fmt.Errorf(`%w; if "!" is meant as a negation, write "not"`, e.Err)
		}
	}
	return e
}
