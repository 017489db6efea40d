package routers

import (
	"testing"

	"github.com/waaseyaa/accessgen/integration/lists/snippet"
)

func TestDocsShowTheTestedSource(t *testing.T) {
	snippet.Shown(t, "../../docs/routes.md", "gorilla.go", "login.go", "chi.go", "gin.go", "echo.go")
}
