package translate

import (
	"go/ast"
	"go/token"
	"slices"
)

func (x *translator) cases(tag *value, clauses, fallback []ast.Stmt) outcome {
	if len(clauses) == 0 {
		return x.block(fallback)
	}
	clause, _ := clauses[0].(*ast.CaseClause)
	if clause.List == nil {
		return x.cases(tag, clauses[1:], caseBody(clauses))
	}
	matches := truth(false)
	for _, e := range clause.List {
		matches = or(matches, x.cond(x.compare(e.Pos(), token.EQL, tag, x.expr(e))))
	}
	return x.branch(matches, func() outcome { return x.block(caseBody(clauses)) }, func() outcome { return x.cases(tag, clauses[1:], fallback) })
}

// ending splits from a clause the break or fallthrough that it ends in, if any.
func ending(s ast.Stmt) ([]ast.Stmt, token.Token) {
	clause, _ := s.(*ast.CaseClause)
	if n := len(clause.Body); n > 0 {
		if last, ok := clause.Body[n-1].(*ast.BranchStmt); ok && last.Label == nil && last.Tok != token.CONTINUE {
			return clause.Body[:n-1], last.Tok
		}
	}
	return clause.Body, token.ILLEGAL
}

// caseBody returns the statements that run when the first of the clauses is taken.
func caseBody(clauses []ast.Stmt) []ast.Stmt {
	body, end := ending(clauses[0])
	if end == token.FALLTHROUGH && len(clauses) > 1 {
		return slices.Concat(body, caseBody(clauses[1:]))
	}
	return body
}

// jumps reports whether a switch may be left by a break in the middle of a clause.
func jumps(body *ast.BlockStmt) (found bool) {
	for _, clause := range body.List {
		stmts, _ := ending(clause)
		ast.Inspect(&ast.BlockStmt{List: stmts}, func(n ast.Node) bool {
			switch n.(type) {
			case *ast.BranchStmt:
				found = true
			case *ast.ForStmt, *ast.RangeStmt, *ast.SwitchStmt, *ast.TypeSwitchStmt, *ast.SelectStmt, *ast.FuncLit:
				// Their breaks are their own, or name a statement that is passed over whole.
				return false
			}
			return true
		})
	}
	return found
}
