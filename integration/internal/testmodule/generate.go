package testmodule

// This file runs the tests that write an application, generate its code, and then test that in the package "check".

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/waaseyaa/accessgen/generator"
)

// A Module is the folder of an application.
type Module string

// FromTestdata copies the testdata of the integration package called name into dir. The module is named as if it lay
// within that package, so that it may import testdb.
func FromTestdata(t *testing.T, dir, name string) Module {
	t.Helper()
	return FromFolder(t, "testdata", dir, name)
}

// FromFolder is [FromTestdata] for a package that has several applications, each in a folder.
func FromFolder(t *testing.T, from, dir, name string) Module {
	t.Helper()
	for name, value := range map[string]string{"GOPROXY": "off", "GOWORK": "off", "GOFLAGS": "-buildvcs=false"} {
		t.Setenv(name, value)
	}
	// The test cache sees only the files and variables that this process reads, and others compile and run the module.
	for _, folder := range []string{"../../runtime", "../../internal"} {
		must(t, filepath.WalkDir(folder, func(_ string, _ fs.DirEntry, err error) error { return err }))
	}
	for _, variable := range []string{"POSTGRES", "MYSQL", "MARIADB", "SKIP_NOTHING"} {
		_ = os.Getenv("ACCESSGEN_" + variable)
	}
	must(t, os.CopyFS(dir, os.DirFS(from)))
	Init(t, dir, Integration+"/"+name+"/made")
	return Module(dir)
}

// Write adds a file.
func (m Module) Write(t *testing.T, name, text string) {
	t.Helper()
	must(t, os.WriteFile(filepath.Join(string(m), name), []byte(text), 0o600))
}

// Generate writes the generated code, and returns its plan.
func (m Module) Generate(t *testing.T) *generator.Plan {
	t.Helper()
	plan, err := generator.Build(t.Context(), generator.Options{Dir: string(m)})
	must(t, err)
	_, err = plan.Write()
	must(t, err)
	return plan
}

// Run returns the output of a command, which must succeed.
func (m Module) Run(t *testing.T, name string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), name, args...)
	cmd.Dir = string(m)
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", cmd, err, out)
	}
	return string(out)
}

// Check runs each named test of the package "check" as a subtest, so that one that is skipped shows as skipped.
func (m Module) Check(t *testing.T, names []string, flags ...string) {
	binary := filepath.Join(string(m), "check.test")
	m.Run(t, "go", "test", "-vet=off", "-c", "-o", binary, "./check")
	for _, name := range names {
		t.Run(name, func(t *testing.T) {
			out := m.Run(t, binary, append([]string{"-test.v", "-test.run", "^Test" + name + "$"}, flags...)...)
			if strings.Contains(out, "--- SKIP") {
				t.Skip(out)
			} else if !strings.Contains(out, "--- PASS") {
				t.Fatalf("nothing ran:\n%s", out)
			}
			t.Log(out)
		})
	}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
