package emit

import (
	"bytes"
	"fmt"
	"go/format"
	"go/token"
	"go/types"
	"maps"
	"path"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/dave/jennifer/jen"

	"github.com/waaseyaa/accessgen/generator/internal/model"
	"github.com/waaseyaa/accessgen/generator/internal/project"
)

// A file is one generated Go file. It chooses every name that the file adds to its package, so
// that none clashes with or shadows another.
type file struct {
	*jen.File
	pkg *project.Package
	// imports holds the name of each package in use, by path.
	imports map[string]string
	// used holds the unexported names and locals that were given out.
	used    map[string]bool
	private map[string]string
}

func newFile(pkg *project.Package) *file {
	f := &file{File: jen.NewFilePathName(pkg.Path, pkg.Name), pkg: pkg, imports: map[string]string{}, used: map[string]bool{}, private: map[string]string{}}
	f.NoFormat = true
	f.HeaderComment(project.Header)
	return f
}

// qual names a declaration of a package whose name is the last word of its path.
func (f *file) qual(importPath, name string) *jen.Statement {
	f.imports[importPath] = path.Base(importPath)
	return jen.Qual(importPath, name)
}

func (f *file) access(name string) *jen.Statement  { return f.qual(model.AccessPath, name) }
func (f *file) runtime(name string) *jen.Statement { return f.qual(model.RuntimePath, name) }

func (f *file) typ(t types.Type) *jen.Statement {
	code := jen.Null()
	for _, piece := range model.Spell(t) {
		if piece.Package != nil {
			f.imports[piece.Package.Path()] = piece.Package.Name()
			code.Qual(piece.Package.Path(), piece.Text)
		} else if piece.Text != "" {
			code.Op(piece.Text)
		}
	}
	return code
}

func (f *file) any() *jen.Statement {
	if f.pkg.Declares("any") {
		return jen.Interface()
	}
	return jen.Any()
}

// local returns a variable's name. It shadows no type or variable of the package, which generated code may name.
func (f *file) local(name string) *jen.Statement {
	for f.pkg.Named[name] {
		name += "_"
	}
	f.used[name] = true
	return jen.Id(name)
}

// own returns the unexported package-level name for key, as near to wish as is free.
func (f *file) own(key, wish string) string {
	if f.private[key] == "" {
		for f.used[wish] || f.pkg.Declares(wish) {
			wish += "_"
		}
		f.private[key], f.used[wish] = wish, true
	}
	return f.private[key]
}

// doc adds a blank line and a comment. Jennifer would turn text with a line break into a block
// comment, which that text could end.
func doc(g *jen.Group, format string, args ...any) {
	g.Line().Comment(wrap(fmt.Sprintf(format, args...)))
}

func wrap(text string) string {
	const width = 96
	var out strings.Builder
	column := 0
	for _, word := range strings.FieldsFunc(text, func(r rune) bool { return r == ' ' || !unicode.IsPrint(r) }) {
		if column > 0 && column+len(word) > width {
			out.WriteString("\n//")
			column = 0
		}
		out.WriteString(" " + word)
		column += 1 + len(word)
	}
	return "//" + out.String()
}

// lines returns a composite literal's body, with an element on each line.
func lines(elements ...jen.Code) *jen.Statement {
	return jen.Custom(jen.Options{Open: "{", Close: "}", Separator: ",", Multi: len(elements) > 0}, elements...)
}

func keyed(name string, value jen.Code) jen.Code { return jen.Id(name).Op(":").Add(value) }

func literals(values []string) []jen.Code {
	codes := make([]jen.Code, len(values))
	for i, value := range values {
		codes[i] = jen.Lit(value)
	}
	return codes
}

// nameImports gives each package its own name where that is free, and otherwise one led by its
// parent folders. Numbers are the last resort, since they would change with unrelated imports.
func (f *file) nameImports() {
	delete(f.imports, f.pkg.Path)
	ours := func(p string) bool { return standard(p) || strings.HasPrefix(p+"/", model.RuntimePath+"/") }
	wanted := map[string]int{}
	for _, name := range f.imports {
		wanted[name]++
	}
	free := func(name string) bool {
		return token.IsIdentifier(name) && !token.IsExported(name) && name != "init" && !jen.IsReservedWord(name) &&
			types.Universe.Lookup(name) == nil && !f.used[name] && !f.pkg.Declares(name)
	}
	for _, importPath := range slices.Sorted(maps.Keys(f.imports)) {
		name := f.imports[importPath]
		alias, parent := name, importPath
		for n := 2; !free(alias) || wanted[alias] > 0 && (alias != name || wanted[name] > 1 && !ours(importPath)); n++ {
			if parent = path.Dir(parent); parent == "." {
				alias = "pkg" + name + strconv.Itoa(n)
			} else if word := letters(path.Base(parent)); word != name {
				alias = word + alias
			}
		}
		f.used[alias] = true
		if alias == name && name == path.Base(importPath) {
			f.ImportName(importPath, name)
		} else {
			f.ImportAlias(importPath, alias)
		}
	}
}

func letters(word string) string {
	return strings.Map(func(r rune) rune {
		if r = unicode.ToLower(r); r < 'a' || r > 'z' {
			return -1
		}
		return r
	}, word)
}

func standard(importPath string) bool {
	return slices.Contains([]string{"context", "embed", "fmt", "net/http", "reflect", "slices", "strconv", "strings", "time"}, importPath)
}

func (f *file) bytes() ([]byte, error) {
	f.nameImports()
	var raw bytes.Buffer
	if err := f.Render(&raw); err != nil {
		return nil, fmt.Errorf("rendering the package %s: %w", f.pkg.Path, err)
	}
	src, err := format.Source(groupImports(raw.Bytes()))
	if err != nil {
		return nil, fmt.Errorf("accessgen wrote code for %s that does not parse, which is a bug: %w", f.pkg.Path, err)
	}
	return src, nil
}

// groupImports puts the standard library first, which jennifer does not.
func groupImports(src []byte) []byte {
	const open = "\nimport (\n"
	head, rest, found := bytes.Cut(src, []byte(open))
	if !found {
		return src
	}
	block, tail, _ := bytes.Cut(rest, []byte(")"))
	var std, others []byte
	for line := range bytes.Lines(block) {
		if standard(string(bytes.Split(line, []byte(`"`))[1])) {
			std = append(std, line...)
		} else {
			others = append(others, line...)
		}
	}
	return slices.Concat(head, []byte(open), std, []byte("\n"), others, []byte(")"), tail)
}
