package format

import (
	public "github.com/miqp/miqp/format/internal/diag"
	"github.com/miqp/miqp/internal/text/diag"
)

// Error says where and why a file was refused, here and in every sub-package. Its fields are
//
//	File  string // empty if the input has no name
//	Line  int    // counted from 1; 0 if no single line is at fault
//	Cause string
//	Err   error  // what errors.Is sees: an error below, model.ErrInvalid, or the reader's own
type Error = public.Error

// Warning marks a place that another solver might read differently, or that looks like a slip.
// It has a String method, and its fields are
//
//	File    string // empty if the input has no name
//	Line    int    // counted from 1; 0 if no single line is meant
//	Message string
type Warning = public.Warning

// The kinds of [Error], for errors.Is.
var (
	ErrSyntax      = diag.ErrSyntax      // the file is malformed, ambiguous or cut short
	ErrUnsupported = diag.ErrUnsupported // it holds what a model cannot, such as a quadratic row
	ErrTooLarge    = diag.ErrTooLarge    // it passes a limit on size, line length or nesting
	ErrUnwritable  = diag.ErrUnwritable  // the format cannot hold the model, or the extension names no format
)
