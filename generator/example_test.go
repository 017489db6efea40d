package generator_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"testing/fstest"

	"github.com/waaseyaa/accessgen/generator"
)

func ExampleBuild() {
	dir, err := os.MkdirTemp("", "blog")
	if err != nil {
		log.Panic(err)
	}
	defer os.RemoveAll(dir)
	root, err := filepath.Abs("..")
	if err != nil {
		log.Panic(err)
	}
	err = os.CopyFS(dir, fstest.MapFS{
		"go.mod": {Data: fmt.Appendf(nil, `module example.com/blog
go 1.26.0
require github.com/waaseyaa/accessgen v0.0.0
replace github.com/waaseyaa/accessgen => %q
`, root)},
		"post/policy.go": {Data: []byte(`package post

import "github.com/waaseyaa/accessgen/runtime/access"

//waaseyaa:policy
type PostPolicy struct{}

func (PostPolicy) Create(a access.Account) bool { return a.IsAuthenticated() }
`)},
	})
	if err != nil {
		log.Panic(err)
	}

	plan, err := generator.Build(context.Background(), generator.Options{Dir: dir})
	if err != nil {
		log.Panic(err)
	}
	for _, p := range plan.Outputs[0].Manifest.Policies {
		fmt.Println(p.ID, p.EntityTypes, p.Abilities)
	}
	written, err := plan.Write()
	if err != nil {
		log.Panic(err)
	}
	for _, file := range written {
		fmt.Println("wrote", filepath.ToSlash(file.Path))
	}
	// Output:
	// post_policy [post] [create]
	// wrote authz/access.gen.go
	// wrote authz/access.manifest.json
}
