package flow

// This file covers what start-up code leaves with the operating system and reads back with no name to match it by:
// the environment as a whole, and a file that it wrote.

import (
	"go/ast"
	"go/types"
	"slices"

	"github.com/waaseyaa/accessgen/generator/internal/model"
)

// readsEnvironment reports whether a function may read any variable of the environment. It is also true of os.Getenv
// and os.LookupEnv where they are handed on and not called, as to os.Expand.
func readsEnvironment(fn *types.Func, isCalled bool) bool {
	name := model.Qualified(fn)
	return name == "os.ExpandEnv" || name == "os.Environ" || !isCalled && (name == "os.Getenv" || name == "os.LookupEnv")
}

// environment returns the writes that may change some variable of the environment.
func (t *tracer) environment() []source {
	var found []source
	for _, e := range t.settings {
		call, isCall := e.(*ast.CallExpr)
		if !isCall || pathOf(t.callee(call)) != "os" && !fillsEnvironment(t.callee(call)) {
			continue
		}
		found = append(found, t.writesBy(call, func(*frame) bool { return true })...)
	}
	return t.inOrder(found)
}

// readsFile reports whether a function reads the file that its first argument names.
func readsFile(fn *types.Func) bool {
	return slices.Contains([]string{"os.ReadFile", "os.Open"}, model.Qualified(fn))
}

// fileWrites returns the calls of os.WriteFile at start-up whose path is made as that of a read is.
func (t *tracer) fileWrites(read *ast.CallExpr, f *frame) []source {
	path := sum(t.operand(read.Args[0], f, allFields))
	var found []source
	for _, call := range t.writtenFiles {
		found = append(found, t.writesBy(call, func(at *frame) bool {
			return !at.serving && sum(t.operand(call.Args[0], at, allFields)) == path
		})...)
	}
	return t.inOrder(found)
}

// writesBy returns a write for each frame that makes a library's call, and that counts.
func (t *tracer) writesBy(call *ast.CallExpr, counts func(*frame) bool) []source {
	// What the call is handed may itself be read from the place that it writes.
	if t.evaluating[guard{node: call}] {
		return nil
	}
	t.evaluating[guard{node: call}] = true
	defer delete(t.evaluating, guard{node: call})
	var found []source
	for _, f := range t.framesAt(call, nil) {
		if counts(f) {
			found = append(found, t.write(cursor{frame: f}, call, t.libraryCall(call, nil, f), nil)...)
		}
	}
	return found
}

// readBack returns the sources of what a library's call reads of the environment as a whole, or of a file.
func (t *tracer) readBack(call *ast.CallExpr, f *frame) []source {
	var found []source
	if fn := t.callee(call); fn != nil && readsEnvironment(fn, true) {
		found = t.environment()
	} else if fn != nil && readsFile(fn) {
		found = t.fileWrites(call, f)
	}
	return t.copiedAt(moment{f, call.End()}, found, 0)
}
