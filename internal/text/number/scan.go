package number

import "strings"

// Scan reads the unsigned number with which an expression begins, and returns its length in bytes, 0 if there is none.
// Its digits may be grouped as in Python and YAML, 1_000. Parse does not take that, for in MPS it is a name.
func Scan(s string) (value float64, length int) {
	length = skipDigits(s, 0)
	if strings.HasPrefix(s[length:], ".") {
		length = skipDigits(s, length+1)
	}
	if length == 0 || s[:length] == "." {
		return 0, 0
	}
	if length+1 < len(s) && (s[length] == 'e' || s[length] == 'E') {
		exponent := length + 1
		if s[exponent] == '+' || s[exponent] == '-' {
			exponent++
		}
		if end := skipDigits(s, exponent); end > exponent {
			length = end
		}
	}
	value, _ = Parse(strings.ReplaceAll(s[:length], "_", "")) // its form has just been checked
	return value, length
}

func skipDigits(s string, start int) int {
	isDigit := func(k int) bool { return k < len(s) && s[k]-'0' <= 9 }
	end := start
	for isDigit(end) || end > start && isDigit(end+1) && s[end] == '_' {
		end++
	}
	return end
}
