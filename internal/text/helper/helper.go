// Package helper names the variables that a reader adds to state a file's constraint, such as a maximum, with plain rows.
package helper

import "strings"

// Mark stands between the name of the file's constraint and a number.
const Mark = "~"

// IsName reports whether a variable's name has the form of a helper's.
func IsName(name string) bool {
	stem := strings.TrimRight(name, "0123456789")
	return stem != name && strings.HasSuffix(stem, Mark)
}
