package translate

import (
	"go/ast"
	"go/types"
	"slices"

	"github.com/waaseyaa/accessgen/generator/internal/model"
)

func (x *translator) variable(id *ast.Ident) *value {
	v, ok := x.program.Info.Uses[id].(*types.Var)
	switch {
	case !ok:
		return x.strange(id)
	case x.vars[v] != nil:
		return x.vars[v]
	case !global(v):
		return x.strange(id)
	case types.Identical(v.Type(), types.Universe.Lookup("error").Type()) && x.sentinel(v):
		return &value{kind: failure}
	case x.reach(v.Pkg(), v.Name()):
		return &value{kind: known, typ: v.Type(), code: model.Code{{Package: v.Pkg(), Text: v.Name()}}}
	}
	// What generated code cannot read when it runs, it can copy if that never changes.
	if initial := x.program.Unchanging(v); initial != nil && !v.Exported() {
		copied := x.as(id.Pos(), x.alone(initial), v.Type())
		if copied.kind == fixed || copied.kind == boolean && copied.cond.Kind <= model.True || copied.kind == list && !slices.ContainsFunc(copied.parts, func(v *value) bool { return v.kind != fixed }) {
			return copied
		}
	}
	return x.unknown(id.Pos(), "the variable "+v.Name()+", which is unexported and may change")
}

func (x *translator) sentinel(v *types.Var) bool {
	initial := x.program.Unchanging(v)
	return initial != nil && x.alone(initial).kind == failure
}

// alone evaluates a package-level initializer.
func (x *translator) alone(e ast.Expr) *value {
	caller := x.frame
	defer func() { x.frame = caller }()
	if x.frame = (&frame{depth: caller.depth + 1}); x.depth > maxDepth {
		return x.strange(e)
	}
	return x.expr(e)
}
