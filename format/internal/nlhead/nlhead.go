// Package nlhead tells an .nl file by its first lines, which are text even in a binary one.
package nlhead

import "regexp"

var head = regexp.MustCompile(`\A\s*[gb](?:\d[-+.\deE \t]*)?[ \t]*(?:#.*)?\r?\n\s*\d+[ \t]+\d+[ \t]+\d+`)

// Is reports whether content begins as an .nl file does.
func Is(content string) bool { return head.MatchString(content) }

// IsBinary reports whether it begins as a binary one does.
func IsBinary(content string) bool { return content != "" && content[0] == 'b' && Is(content) }
