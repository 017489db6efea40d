// Package testmodule gives a test a module of its own, in which to generate and compile code.
package testmodule

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// Integration is the path of this module. A module whose path lies within it may import testdb.
const Integration = "github.com/waaseyaa/accessgen/integration"

// Init writes a go.mod and a go.sum into dir, for a module at path with this one's requirements.
// The test must be of a package directly below this module's root.
func Init(t testing.TB, dir, path string) {
	t.Helper()
	here, err := filepath.Abs("..")
	must(t, err)
	ours, err := os.ReadFile(filepath.Join(here, "go.mod"))
	must(t, err)
	sums, err := os.ReadFile(filepath.Join(here, "go.sum"))
	must(t, err)

	moved := strings.NewReplacer("module "+Integration, "module "+path,
		"=> ../adapters/gormauth", fmt.Sprintf("=> %q", filepath.Join(here, "../adapters/gormauth")),
		"=> ../", fmt.Sprintf("=> %q", filepath.Dir(here)))
	goMod := moved.Replace(string(ours)) +
		fmt.Sprintf("\nrequire %s v0.0.0\n\nreplace %[1]s => %q\n", Integration, here)
	must(t, os.WriteFile(filepath.Join(dir, "go.mod"), []byte(goMod), 0o600))
	must(t, os.WriteFile(filepath.Join(dir, "go.sum"), sums, 0o600))
}
