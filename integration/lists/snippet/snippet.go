// Package snippet keeps the code in a page of the docs the same as tested source.
package snippet

import (
	"os"
	"strings"
	"testing"
)

// Shown fails the test unless, for each Go file, all that follows its imports is a code block of the page.
func Shown(t *testing.T, page string, files ...string) {
	t.Helper()
	read := func(path string) string {
		content, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		return strings.ReplaceAll(string(content), "\r\n", "\n")
	}
	text := read(page)
	for _, file := range files {
		_, code, found := strings.Cut(read(file), "\n)\n\n")
		if !found {
			t.Fatalf("%s has no import block for its snippet to follow", file)
		}
		if block := "```go\n" + code + "```\n"; !strings.Contains(text, block) {
			t.Errorf("%s differs from %s; it should have:\n%s", page, file, block)
		}
	}
}
