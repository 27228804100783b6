// Package spelling suggests what a mistyped name was meant to be.
package spelling

import (
	"fmt"
	"strings"
)

// Hint returns `; did you mean "x"?` for the known name nearest to word, or "" if none is near.
func Hint(word string, known []string) string {
	typed := []rune(strings.ToLower(word))
	best, least := "", min(2, len(typed)/2)+1
	for _, name := range known {
		if d := distance(typed, []rune(strings.ToLower(name))); d < least {
			best, least = name, d
		}
	}
	if best == "" {
		return ""
	}
	return fmt.Sprintf("; did you mean %q?", best)
}

// distance counts the insertions, deletions and substitutions that turn a into b.
func distance(a, b []rune) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		diagonal := row[0]
		row[0] = i + 1
		for j := range b {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
