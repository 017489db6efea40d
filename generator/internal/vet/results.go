package vet

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/waaseyaa/accessgen/generator/internal/model"
)

// dropped reports a decision that nothing reads.
func (c *checker) dropped(n ast.Node) {
	var calls []ast.Expr
	switch n := n.(type) {
	case *ast.ExprStmt:
		calls = append(calls, n.X)
	case *ast.GoStmt:
		calls = append(calls, n.Call)
	case *ast.DeferStmt:
		calls = append(calls, n.Call)
	case *ast.AssignStmt:
		for i, source := range n.Rhs {
			if types.ExprString(n.Lhs[i]) == "_" {
				calls = append(calls, source)
			}
		}
	}
	for _, e := range calls {
		if call, fn, name := c.callee(ast.Unparen(e)); call != nil && c.decides(call, name) {
			what := "this call"
			if fn != nil {
				what = fn.Name()
			}
			c.report(call, "", "the result of %s is dropped, so it protects nothing; act on it, as with if err := ....Err(); err != nil", what)
		}
	}
}

func (c *checker) decides(call *ast.CallExpr, name string) bool {
	first := c.TypesInfo.TypeOf(call)
	if results, ok := first.(*types.Tuple); ok && results.Len() > 0 {
		first = results.At(0).Type()
	}
	if model.Is(first, model.AccessPath, "Result") || model.Is(first, model.AccessPath, "FieldResult") || model.Is(first, model.QueryPath, "Cond") {
		return true
	}
	member, _ := strings.CutPrefix(name, model.AccessPath+".")
	return strings.HasPrefix(member, "Result.") || strings.HasPrefix(member, "FieldResult.") ||
		slices.Contains([]string{"Gate.Allows", "Gate.Denies", "Gate.Authorize", "Handler.FilterFields", "Owns"}, member)
}

// forbiddenAlone reports a decision that is let through for not being Forbidden.
func (c *checker) forbiddenAlone(n ast.Node, stack []ast.Node) {
	result, negated := c.testsForbidden(n)
	if result == nil || !steers(stack) {
		return
	}
	body, sig := c.enclosing(stack)
	if body == nil || !c.entityDecision(result, sig) || c.readOtherwise(result, body) {
		return
	}
	if not, ok := stack[len(stack)-1].(*ast.UnaryExpr); ok {
		n, negated = not, !negated
	}
	replacement := c.source(result) + ".IsAllowed()"
	if !negated {
		replacement = "!" + replacement
	}
	c.report(n, replacement, "IsForbidden alone lets Neutral through, which no policy allowed; use IsAllowed")
}

// testsForbidden returns the r of r.IsForbidden() and r.Status() == access.StatusForbidden.
func (c *checker) testsForbidden(n ast.Node) (result ast.Expr, negated bool) {
	if method, on := c.receiver(n); method == "IsForbidden" && c.is(on, "Result") {
		return on, false
	}
	if binary, ok := n.(*ast.BinaryExpr); ok {
		for _, pair := range comparisons(n) {
			if method, on := c.receiver(pair[0]); method == "Status" && c.is(on, "Result") && strings.HasSuffix(types.ExprString(pair[1]), "StatusForbidden") {
				return on, binary.Op == token.NEQ
			}
		}
	}
	return nil, false
}

// steers reports whether a bool decides what happens next, rather than being shown or logged.
func steers(stack []ast.Node) bool {
	for _, n := range slices.Backward(stack) {
		switch n.(type) {
		case *ast.ParenExpr, *ast.UnaryExpr, *ast.BinaryExpr:
		case *ast.IfStmt, *ast.CaseClause, *ast.ReturnStmt, *ast.AssignStmt, *ast.ValueSpec, *ast.ForStmt:
			return true
		default:
			return false
		}
	}
	return false
}

// entityDecision reports whether a result is a whole decision that must be Allowed. A route's
// passes when Neutral, and a policy may well combine votes.
func (c *checker) entityDecision(result ast.Expr, in *types.Signature) bool {
	for v := range in.Results().Variables() {
		if model.Is(v.Type(), model.AccessPath, "Result") {
			return false
		}
	}
	call, fn, name := c.callee(c.origin(result))
	if call == nil || name == model.RoutingPath+".Checker.Check" {
		return false
	}
	if strings.HasPrefix(name, handlerType) || strings.HasPrefix(name, gateType) {
		return true
	}
	if fn != nil && model.Receiver(fn) != nil {
		if fields, ok := model.Receiver(fn).Underlying().(*types.Struct); ok && fields.NumFields() > 0 && model.Is(fields.Field(0).Type(), model.AccessPath, "Decider") {
			return true
		}
	}
	// Any other call gives a vote if a policy makes it, or if it is of a policy.
	policy := func(sig *types.Signature) bool {
		return sig.Recv() != nil && c.declared().policies[typeKey(sig.Recv().Type())].ID != ""
	}
	return !policy(in) && (fn == nil || !policy(fn.Signature()))
}

// readOtherwise reports whether a result in a variable is also read in a way that tells Neutral from Allowed.
func (c *checker) readOtherwise(result ast.Expr, body *ast.BlockStmt) (found bool) {
	id, ok := ast.Unparen(result).(*ast.Ident)
	if !ok {
		return false
	}
	ast.PreorderStack(body, nil, func(n ast.Node, stack []ast.Node) bool {
		if use, ok := n.(*ast.Ident); ok && c.TypesInfo.Uses[use] == c.TypesInfo.Uses[id] && use != id {
			selector, _ := stack[len(stack)-1].(*ast.SelectorExpr)
			// What is read only once the result is known to be Forbidden tells nothing more.
			refused := slices.ContainsFunc(stack, func(n ast.Node) bool {
				branch, ok := n.(*ast.IfStmt)
				if !ok || use.Pos() < branch.Body.Pos() || use.Pos() > branch.Body.End() {
					return false
				}
				tested, negated := c.testsForbidden(branch.Cond)
				return tested == result && !negated
			})
			found = found || !refused && (selector == nil || !slices.Contains([]string{"IsForbidden", "Reason", "String", "Cause"}, selector.Sel.Name))
		}
		return true
	})
	return found
}
