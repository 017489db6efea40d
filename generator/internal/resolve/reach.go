package resolve

import (
	"go/token"
	"go/types"
	"strings"

	"github.com/waaseyaa/accessgen/generator/internal/model"
	"github.com/waaseyaa/accessgen/generator/internal/project"
)

// reachable reports a type that code generated into the package from could not name.
func (r *resolver) reachable(pos token.Position, what string, t types.Type, from *project.Package) {
	if iface, ok := t.(*types.Interface); ok {
		for method := range iface.Methods() {
			if !method.Exported() && method.Pkg().Path() != from.Path {
				r.problems.Add(pos, "give the interface an exported name", "%s is an unnamed interface with the unexported method %s", what, method.Name())
			}
		}
	}
	for _, piece := range model.Spell(t) {
		pkg := piece.Package
		if pkg == nil || pkg.Path() == from.Path {
			continue
		}
		cannot := func(why, remedy string) {
			r.problems.Add(pos, remedy, "%s %s.%s cannot be reached from %s: %s", what, pkg.Name(), piece.Text, from.Path, why)
		}
		const orMove = ", or generate into its package with --out"
		switch {
		case pkg.Name() == "main":
			cannot("package main cannot be imported", "move it to another package"+orMove)
		case !token.IsExported(piece.Text):
			cannot("it is unexported", "export it"+orMove)
		case !mayImport(from.Path, pkg.Path()):
			cannot("it is internal to another tree", "move it out of internal/, or choose an --out inside that tree")
		default:
			if chain := r.Program.ImportChain(pkg.Path(), from.Path); chain != nil {
				cannot("that is the import cycle "+from.Path+" -> "+strings.Join(chain, " -> "), "policies and their types must not import the generated package")
			}
		}
	}
}

func mayImport(from, path string) bool {
	i := strings.LastIndex(path+"/", "/internal/")
	return i < 0 || strings.HasPrefix(from+"/", path[:i+1])
}
