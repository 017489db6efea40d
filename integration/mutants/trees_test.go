package mutants_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var treeClaim = regexp.MustCompile(`//waaseyaa:(never|always) operations=(\S+)\nfunc (\w+)\((.*)\) bool`)

// TestTrees checks that each inductive claim is proved, and that none is which real decisions break at any depth.
func TestTrees(t *testing.T) {
	if testing.Short() {
		t.Skip("compiles the tool and a module")
	}
	tool := filepath.Join(t.TempDir(), "accessgen")
	module{t, "."}.run(0, "go", "build", "-o", tool, "github.com/waaseyaa/accessgen/cmd/accessgen")
	m := newModule(t, t.TempDir())
	must(t, os.RemoveAll(filepath.Join(m.dir, "app")))
	must(t, os.CopyFS(filepath.Join(m.dir, "trees"), os.DirFS("testdata/trees")))
	m.run(0, tool, "generate")
	proofs, _ := m.prove(tool)

	source, err := os.ReadFile("testdata/trees/trees.go")
	must(t, err)
	claims, table := treeClaim.FindAllStringSubmatch(string(source), -1), ""
	for _, c := range claims {
		args := "u, f"
		if strings.HasSuffix(c[4], "Store") {
			args += ", s"
		}
		table += fmt.Sprintf("{%q, %t, []access.Operation{\"%s\"}, "+
			"func(u *trees.User, f *trees.Folder, s trees.Store) bool { return trees.%[1]s(%[4]s) }},\n",
			c[3], c[1] == "always", strings.ReplaceAll(c[2], ",", `", "`), args)
	}
	must(t, os.CopyFS(filepath.Join(m.dir, "oracle"), os.DirFS("testdata/treeoracle")))
	m.write("oracle/claims.go", `package main
		import ("example.com/mutants/trees"; "github.com/waaseyaa/accessgen/runtime/access")
		var claims = []claim{`+"\n"+table+"}")
	broken := strings.Fields(string(m.run(0, "go", "run", "./oracle")))

	if len(claims) == 0 || len(claims) != len(proofs) {
		t.Errorf("%d claims have %d verdicts", len(claims), len(proofs))
	}
	for _, c := range claims {
		name := c[3]
		isTrue := strings.HasPrefix(name, "True")
		if slices.Contains(broken, name) == isTrue {
			t.Errorf("%s: real decisions break it: %t", name, isTrue)
		}
		if (proofs[name].verdict == "proved") != isTrue {
			t.Errorf("%s: %s", name, proofs[name].line)
		}
	}
}
