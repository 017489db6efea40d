package vet

import (
	"go/ast"
	"go/format"
	"go/token"
	"go/types"
	"slices"
	"strconv"
	"strings"

	"github.com/waaseyaa/accessgen/generator/internal/model"
)

// owner reports an owner test that a guest passes on an entity with no owner, since both ids are zero.
func (c *checker) owner(n ast.Node, stack []ast.Node) {
	test, ok := n.(*ast.BinaryExpr)
	if !ok {
		return
	}
	for _, pair := range comparisons(test) {
		account, other := c.accountOf(pair[0]), pair[1]
		if account == nil || c.accountOf(other) != nil || c.constantID(other) || c.guarded(test, other, stack) {
			continue
		}
		replacement := ""
		if name := accessImport(stack[0]); name != "" && c.is(other, "ID") {
			if replacement = name + ".Owns(" + c.source(account) + ", " + c.source(other) + ")"; test.Op == token.NEQ {
				replacement = "!" + replacement
			}
		}
		c.report(test, replacement, "a guest passes this owner test on an entity that has no owner; use access.Owns")
	}
}

// accountOf returns the a of a.AccountID() and a.AccountID().String(), or nil.
func (c *checker) accountOf(e ast.Expr) ast.Expr {
	method, on := c.receiver(c.origin(e))
	if method == "String" {
		e = on
		method, on = c.receiver(c.origin(on))
	}
	if method == "AccountID" && c.is(e, "ID") && hasMethod(c.TypesInfo.TypeOf(on), "IsAuthenticated") {
		return on
	}
	return nil
}

func (c *checker) constantID(e ast.Expr) bool {
	switch e := c.origin(e).(type) {
	case *ast.CompositeLit:
		return true
	case *ast.CallExpr:
		return len(e.Args) == 1 && c.TypesInfo.Types[e.Args[0]].Value != nil
	default:
		return c.TypesInfo.Types[e].Value != nil
	}
}

// guarded reports whether a guest, or an empty owner, is ruled out on the way to a test: beside it,
// in a condition around it, or in an earlier branch.
func (c *checker) guarded(test *ast.BinaryExpr, owner ast.Expr, stack []ast.Node) bool {
	ownerText := types.ExprString(c.origin(owner))
	rulesOut := func(root ast.Node) bool {
		for n := range ast.Preorder(root) {
			if e, ok := n.(ast.Expr); ok {
				n = c.origin(e)
			}
			if method, _ := c.receiver(n); method == "IsAuthenticated" || method == "IsZero" {
				return true
			}
			for _, pair := range comparisons(n) {
				value := c.TypesInfo.Types[pair[1]].Value
				if value != nil && (value.ExactString() == "0" || value.ExactString() == `""`) && strings.Contains(ownerText, types.ExprString(pair[0])) {
					return true
				}
			}
		}
		return false
	}
	joiner := map[token.Token]token.Token{token.EQL: token.LAND, token.NEQ: token.LOR}[test.Op]
	if slices.ContainsFunc(stack, func(n ast.Node) bool {
		outer, ok := n.(*ast.BinaryExpr)
		return ok && outer.Op == joiner && rulesOut(outer)
	}) {
		return true
	}
	body, _ := c.enclosing(stack)
	if body == nil {
		return false
	}
	for n := range ast.Preorder(body) {
		var conditions []ast.Expr
		switch n := n.(type) {
		case *ast.IfStmt:
			conditions = []ast.Expr{n.Cond}
		case *ast.CaseClause:
			conditions = n.List
		}
		if slices.ContainsFunc(conditions, func(e ast.Expr) bool { return e.End() <= test.Pos() && rulesOut(e) }) {
			return true
		}
	}
	return false
}

// accessImport returns the name under which a file imports package access, or "".
func accessImport(n ast.Node) string {
	file, _ := n.(*ast.File)
	for _, spec := range file.Imports {
		if path, _ := strconv.Unquote(spec.Path.Value); path == model.AccessPath && spec.Name == nil {
			return "access"
		} else if path == model.AccessPath && token.IsIdentifier(spec.Name.Name) && spec.Name.Name != "_" {
			return spec.Name.Name
		}
	}
	return ""
}

func (c *checker) source(e ast.Expr) string {
	var text strings.Builder
	_ = format.Node(&text, c.Fset, e) // An expression that was parsed prints.
	return text.String()
}
