package random_test

import (
	"fmt"
	"strings"
)

const header = `package app

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/waaseyaa/accessgen/runtime/access"
)

var _ = []any{context.Background, fmt.Sprint, slices.Min[[]int], strings.Cut, time.Now}

//waaseyaa:entity id=ID bundle=Bundle bundles=page,post,note
type %[1]s struct{ Cols }

func (%[1]s) EntityTypeID() string { return %[2]q }

`

// file returns an entity type with its policies, and the fields of authz.Policies that they need.
func (w *writer) file() (source, needed string) {
	id := strings.ToLower(w.entity)
	var out strings.Builder
	fmt.Fprintf(&out, header, w.entity, id)
	fmt.Fprintf(&out, "//waaseyaa:policy entity=%s\ntype %sPolicy struct{}\n\n", id, w.entity)
	if w.flat {
		// In a large policy one test can hide another's fault, so here each stands alone.
		for i := range 60 {
			test := scope{writer: w, user: true}.expand(w.one("<TEST>", "!(<TEST>)", "<NUM> <OP> <INTCOL>"), 0)
			fmt.Fprintf(&out, "func (%sPolicy) Probe%d(u *User, n *%[1]s) bool {\nvar a access.Account = u\n_ = a\nreturn %[3]s\n}\n\n", w.entity, i, test)
		}
	}
	for _, ability := range []string{"View", "Update", "Delete", "Publish"} {
		if ability == "View" || w.IntN(3) > 0 {
			out.WriteString(w.method(w.entity+"Policy", ability, w.one("BOOL", "BOOL", "RESULT"), nil))
		}
	}
	for i := range w.IntN(3) {
		if w.flat {
			break
		}
		name, locals, fields := fmt.Sprintf("%sRule%c", w.entity, 'A'+i), []string{"HOOK:op"}, ""
		if w.IntN(2) == 0 {
			locals, fields = append(locals, "INT:p.Limit"), "Limit int64"
			needed += fmt.Sprintf("%[1]s: &app.%[1]s{Limit: %d},\n", name, w.IntN(3))
		}
		fmt.Fprintf(&out, "//waaseyaa:accesspolicy entity=%s\ntype %s struct{%s}\n\n", id, name, fields)
		out.WriteString(w.method(name, "Access", "RESULT", locals))
	}
	return out.String() + strings.Join(w.decls, "\n"), needed
}

// method returns a hook or an ability, in any of the shapes that it may take.
func (w *writer) method(policy, name, kind string, locals []string) string {
	s := scope{writer: w, locals: locals, user: w.IntN(3) == 0}
	params, opening := w.one("", "ctx context.Context, ")+"a access.Account, ", ""
	if s.user {
		params, opening = strings.Replace(params, "a access.Account", "u *User", 1), "var a access.Account = u\n_ = a\n"
	}
	if name == "Access" {
		params += "op access.Operation, "
	}
	subject := w.one("n *"+w.entity, "n "+w.entity, "e Subject")
	if subject == "e Subject" {
		opening += "n := e.Columns()\n_ = n\n"
	}
	results, result := goType(kind), "<"+kind+">"
	if w.IntN(3) == 0 {
		results, result = "("+results+", error)", result+", nil"
		opening += s.expand("if <BOOL> && <BOOL> {\nreturn <"+kind+">, "+w.one("errBroken", `fmt.Errorf("row %d", n.ID)`)+"\n}\n", 0)
	}
	return fmt.Sprintf("func (p %s%s) %s(%s%s) %s {\n%s%s}\n\n", w.one("*", ""), policy, name, params, subject, results, opening, s.block(result, 1+w.IntN(2), true))
}
