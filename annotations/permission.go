package annotations

import (
	"regexp"
	"strings"
)

var wildcard = regexp.MustCompile(`\*|%[sdv]`)

// IsPermissionPattern reports whether a permission's name has a part that is filled in at run
// time: a *, or the verb %s, %d or %v, so that the constant can also be the format. It needs a
// fixed part too, or every misspelling would fit it.
func IsPermissionPattern(name string) bool {
	return wildcard.MatchString(name) && strings.TrimSpace(wildcard.ReplaceAllString(name, "")) != ""
}

// MatchPermission reports whether a name fits a pattern, each of whose wildcards stands for some
// text. A format that was not filled in does not fit itself.
func MatchPermission(pattern, name string) bool {
	if name == pattern && wildcard.MatchString(strings.ReplaceAll(name, "*", "")) {
		return false
	}
	parts := wildcard.Split(strings.ToValidUTF8(pattern, ""), -1)
	for i, part := range parts {
		parts[i] = regexp.QuoteMeta(part)
	}
	matched, _ := regexp.MatchString("^"+strings.Join(parts, ".+")+"$", name) // Quoted text compiles.
	return matched
}
