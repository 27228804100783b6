package main

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/miqp/miqp/internal/text/diag"
	"github.com/miqp/miqp/internal/text/jsontext"
)

// jsonValue is a piece of a line that is known to be valid JSON, and the place of that piece for messages.
type jsonValue struct {
	place string
	text  string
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
	return v.text[0] == 'n' || v.isList() && strings.TrimSpace(v.text[1:])[0] == ']'
}

func (v jsonValue) members(visit func(key string, member jsonValue) error) error {
	if !v.isObject() {
		return v.errorf("expected an object")
	}
	cursor := jsontext.NewCursor(v.text)
	err := cursor.Members(func(key string) error {
		return visit(key, jsonValue{strings.TrimPrefix(v.place+"."+key, "."), cursor.Raw()})
	})
	if refusal, ok := errors.AsType[*diag.Error](err); ok {
		return v.errorf("%s", refusal.Cause)
	}
	return err
}

// items takes anything but a list for a list of one, as MATLAB writes it.
func (v jsonValue) items() (items []jsonValue, err error) {
	if !v.isList() {
		return []jsonValue{v}, nil
	}
	cursor := jsontext.NewCursor(v.text)
	err = cursor.List(func() error {
		items = append(items, jsonValue{v.place + "[" + strconv.Itoa(len(items)) + "]", cursor.Raw()})
		return nil
	})
	return items, err
}

// number takes true and false for 1 and 0.
func (v jsonValue) number() (float64, error) {
	switch v.text[0] {
	case 't':
		return 1, nil
	case 'f':
		return 0, nil
	}
	number, err := strconv.ParseFloat(v.text, 64)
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
	if !v.isAbsent() && v.text != "true" && v.text != "false" {
		err = v.errorf("expected true or false")
	}
	return v.text == "true", err
}
