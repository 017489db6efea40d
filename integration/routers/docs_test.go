package routers

import (
	"os"
	"strings"
	"testing"
)

func TestDocsShowTheTestedSource(t *testing.T) {
	read := func(path string) string {
		content, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		return strings.ReplaceAll(string(content), "\r\n", "\n")
	}
	page := read("../../docs/routes.md")
	for _, file := range []string{"gorilla.go", "login.go", "chi.go", "gin.go", "echo.go"} {
		_, code, found := strings.Cut(read(file), "\n)\n\n")
		if !found {
			t.Fatalf("%s has no import block for its snippet to follow", file)
		}
		if block := "```go\n" + code + "```\n"; !strings.Contains(page, block) {
			t.Errorf("docs/routes.md differs from %s; it should have:\n%s", file, block)
		}
	}
}
