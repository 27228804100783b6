package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// jsonValue is a piece of a line that is known to be valid JSON, and the place of that piece for messages.
//
// Decoding into a struct would not do: it ignores case, takes null for zero and lets a repeated key win.
type jsonValue struct {
	place string
	text  json.RawMessage
}

func (v jsonValue) errorf(format string, args ...any) error {
	if v.place == "" {
		return fmt.Errorf(format, args...)
	}
	return fmt.Errorf("%s: %s", v.place, fmt.Sprintf(format, args...))
}

func (v jsonValue) isObject() bool { return v.text[0] == '{' }
func (v jsonValue) isList() bool   { return v.text[0] == '[' }

// isAbsent takes an empty list for null, since MATLAB writes one.
func (v jsonValue) isAbsent() bool {
	return v.text[0] == 'n' || v.isList() && bytes.TrimSpace(v.text[1:])[0] == ']'
}

func (v jsonValue) members(visit func(key string, member jsonValue) error) error {
	if !v.isObject() {
		return v.errorf("expected an object")
	}
	decoder, seen := json.NewDecoder(bytes.NewReader(v.text)), map[string]bool{}
	if _, err := decoder.Token(); err != nil {
		return err
	}
	for decoder.More() {
		token, err := decoder.Token()
		if err != nil {
			return err
		}
		key, _ := token.(string)
		member := jsonValue{place: strings.TrimPrefix(v.place+"."+key, ".")}
		if seen[key] {
			return member.errorf("the key is given twice")
		}
		seen[key] = true
		if err := decoder.Decode(&member.text); err != nil {
			return err
		}
		if err := visit(key, member); err != nil {
			return err
		}
	}
	return nil
}

// items takes anything but a list for a list of one, as MATLAB writes it.
func (v jsonValue) items() ([]jsonValue, error) {
	if !v.isList() {
		return []jsonValue{v}, nil
	}
	var texts []json.RawMessage
	if err := json.Unmarshal(v.text, &texts); err != nil {
		return nil, err
	}
	items := make([]jsonValue, len(texts))
	for i, text := range texts {
		items[i] = jsonValue{v.place + "[" + strconv.Itoa(i) + "]", text}
	}
	return items, nil
}

// number takes true and false for 1 and 0.
func (v jsonValue) number() (float64, error) {
	switch v.text[0] {
	case 't':
		return 1, nil
	case 'f':
		return 0, nil
	}
	number, err := strconv.ParseFloat(string(v.text), 64)
	if err != nil || math.IsInf(number, 0) {
		return 0, v.errorf("expected a finite number, not %.40s", v.text)
	}
	return number, nil
}

func (v jsonValue) numbers() ([]float64, error) {
	items, err := v.items()
	numbers := make([]float64, len(items))
	for i := 0; i < len(items) && err == nil; i++ {
		numbers[i], err = items[i].number()
	}
	return numbers, err
}

func (v jsonValue) flag() (set bool, err error) {
	if !v.isAbsent() && json.Unmarshal(v.text, &set) != nil {
		err = v.errorf("expected true or false")
	}
	return set, err
}
