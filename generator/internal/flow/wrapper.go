package flow

// This file follows a value that a library keeps inside one of its own, as a bufio.Writer keeps its buffer, or a
// decoder the struct that it will fill. The library's source is not read, so at start-up every use of such a wrapper
// is taken for a write to the value.

import (
	"go/ast"
	"go/types"

	"github.com/waaseyaa/accessgen/generator/internal/effect"
	"github.com/waaseyaa/accessgen/generator/internal/model"
)

// mayKeepToWrite reports whether a library's function may hold on to its i'th argument, and write to it later.
func (w *walk) mayKeepToWrite(call *ast.CallExpr, i int, c cursor) bool {
	fn := w.callee(call)
	if fn == nil || w.target != nil || effect.IsContainerFunction(fn) || effect.IsSettingsPackage(pathOf(fn)) {
		return false
	}
	param := w.parameterType(call, i)
	isWriter := param != nil && types.IsInterface(param) && model.HasMethod(param, "Write")
	return isWriter || pathOf(fn) == "reflect" && fn.Name() == "ValueOf" || w.changesArgument(call, i, c)
}

// wrapped continues from the result of a library's call, which may hold the value that is followed.
func (w *walk) wrapped(call *ast.CallExpr, c cursor) {
	typ := resultType(w.typeOf(call), 0)
	if packagePath(typ) != "" && w.ownType(typ) == nil && effect.HasReferences(typ) && !isService(typ) {
		c = c.at(call)
		c.own, c.isWrapper, c.outside, c.w = false, true, 0, want{depth: allFields}
		w.from(c)
	}
}

// useWrapper records a library's call that is handed a wrapper, as its receiver or as an argument.
func (w *walk) useWrapper(call *ast.CallExpr, wrapper ast.Expr, c cursor) {
	if countsAsWrite(effect.MayChange, c.frame) {
		w.record(c, call, func() []source { return w.libraryCall(call, wrapper, c.frame) })
		w.wrapped(call, c)
	}
}
