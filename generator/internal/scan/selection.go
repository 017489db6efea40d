package scan

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"

	"github.com/waaseyaa/accessgen/generator/internal/diag"
	"github.com/waaseyaa/accessgen/generator/internal/project"
)

// Select returns the marks that a target reads, out of the module's marked files and those of the
// dependencies that it names. A directive that its patterns name but the build leaves out is a problem.
func Select(m *project.Module, t *project.Target, roots []*packages.Package, own []*File) ([]Mark, diag.List) {
	var problems diag.List
	built, listed := map[string]bool{}, map[string]bool{}
	for _, root := range roots {
		listed[root.PkgPath] = true
		for _, path := range root.GoFiles {
			built[root.PkgPath+"/"+filepath.Base(path)] = true
		}
		if len(root.GoFiles)+len(root.IgnoredFiles) == 0 && len(root.Errors) > 0 {
			problems = append(problems, diag.Problem{
				What:   fmt.Sprintf("the package %s cannot be read: %s", root.ID, strings.Join(strings.Fields(root.Errors[0].Msg), " ")),
				Remedy: "correct the pattern, or add its module to go.mod",
			})
		}
	}
	if problems == nil {
		problems = unmatched(m, t, roots)
	}

	var marks []Mark
	named := func(pkg string) bool { return listed[pkg] || t.Covers(pkg) }
	for _, f := range slices.Concat(own, dependencies(m, roots, named, &problems)) {
		switch {
		case !named(f.Package):
		case built[f.Package+"/"+filepath.Base(f.Path)] && !f.UTF16:
			marks, problems = append(marks, f.Marks...), append(problems, f.Problems...)
			if t.Excludes(f.Name) {
				problems.Add(f.First, "narrow --exclude, which is for files that the build leaves out", "this file is excluded, but it is part of the build")
			}
		case !t.Excludes(f.Name):
			why, remedy := WhyLeftOut(f.Name, f.UTF16, listed[f.Package])
			problems.Add(f.First, remedy, "the directives in this file have no effect, since %s", why)
		}
	}
	return marks, problems
}

// WhyLeftOut says why the build does not take the file of that [project.File] name, and what to do.
func WhyLeftOut(name string, utf16, packageListed bool) (why, remedy string) {
	orExclude := ", or record that it is meant: accessgen generate --exclude " + name
	switch {
	case utf16:
		return "it is saved as UTF-16", "save it as UTF-8" + orExclude
	case strings.HasSuffix(name, "_test.go"):
		return "it is a test file", "move the code to an ordinary file" + orExclude
	case packageListed:
		return "its build tags or its name leave it out of the build", "rename it or pass --tags" + orExclude
	default:
		return "the go command passes over its package", "check its build tags and the names of its file and folders" + orExclude
	}
}

// unmatched reports a pattern that names nothing, of which the go command only warns.
func unmatched(m *project.Module, t *project.Target, roots []*packages.Package) diag.List {
	var problems diag.List
	for _, pattern := range t.Source.Packages {
		matcher, stem := m.Matcher(pattern), filepath.Join(m.Root, strings.TrimSuffix(pattern, "..."))
		if !slices.ContainsFunc(roots, func(root *packages.Package) bool {
			return matcher.MatchString(root.PkgPath) || strings.HasPrefix(root.Dir, stem)
		}) {
			problems = append(problems, diag.Problem{What: "the pattern " + pattern + " matches no package", Remedy: "correct it, or pass the --tags that its files need"})
		}
	}
	return problems
}

func dependencies(m *project.Module, roots []*packages.Package, named func(string) bool, problems *diag.List) []*File {
	var files []project.File
	walked := map[string]bool{m.Path: true}
	for _, root := range roots {
		if root.Module == nil || root.Dir == "" || walked[root.Module.Path] {
			continue
		}
		walked[root.Module.Path] = true
		// A vendored module has no Dir of its own.
		dir := strings.TrimSuffix(root.Dir, filepath.FromSlash(strings.TrimPrefix(root.PkgPath, root.Module.Path)))
		tree := m.WalkModule(dir, root.Module.Path)
		*problems = append(*problems, tree.Unread...)
		files = append(files, slices.DeleteFunc(tree.Files, func(f project.File) bool { return !named(f.Package) })...)
	}
	return Files(m, files)
}

// Uncovered reports the marked files that no manifest reads or excludes.
func Uncovered(files []*File, targets []*project.Target) diag.List {
	var findings diag.List
	for _, f := range files {
		if !slices.ContainsFunc(targets, func(t *project.Target) bool { return t.Covers(f.Package) || t.Excludes(f.Name) }) {
			findings.Add(f.First, "add its package to those of accessgen generate, or record that it is meant with --exclude "+f.Name,
				"no manifest covers the directives in this file")
		}
	}
	return findings
}
