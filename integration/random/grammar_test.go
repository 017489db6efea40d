package random_test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
)

// A scope writes Go in which n is the row, a the account and, if user is set, u the account as a *User.
type scope struct {
	*writer
	user bool
	// locals holds the variables that can be read, as KIND:name.
	locals []string
}

// A writer writes one entity type's file. Its policies keep to the supported grammar unless it is loose.
type writer struct {
	*rand.Rand
	entity string
	loose  bool
	flat   bool
	names  int
	decls  []string
}

func (w *writer) one(among ...string) string { return among[w.IntN(len(among))] }

func (w *writer) name(prefix string) string {
	w.names++
	return fmt.Sprintf("%s%sx%d", prefix, w.entity, w.names)
}

// forms returns what each <KIND> may become: anywhere, and where there is a u.
func forms(kind string) (anywhere, withUser []string) {
	split := func(s string) []string { return strings.Split(s, " | ") }
	both := map[string][2]string{
		"OP":     {"== | == | != | < | <= | > | >="},
		"EQ":     {"== | !="},
		"WHEN":   {"Before | After | Equal"},
		"NUM":    {"0 | 1 | 2 | -1 | 70000 | 1 << 40"},
		"INT":    {"n.I | n.J | n.NI.Int64 | int64(n.Level) | int64(n.U) | <INTCOL> | Ceiling", "u.N | (u.N + 1) | -u.N | u.Total() | int64(len(u.Teams))"},
		"INTCOL": {"n.I | n.J | n.NI.Int64 | int64(n.Level)"},
		"WORD":   {`"" | "a" | "A" | "ab" | "é" | "1" | "a%" | "_" | "'\\"`},
		"STRCOL": {"n.S | n.T | n.NS.V | string(n.State)"},
		"STR":    {"<STRCOL> | <STRCOL> | n.Bundle | a.AccountID().String()", "u.Name | strings.ToLower(u.Name)"},
		"TIME":   {"n.At | n.To | n.NT.Time | n.At.UTC() | Epoch | Epoch.Add(1) | Epoch.Add(-500) | time.Now()", "u.Since | u.Since | u.Since.Add(time.Microsecond)"},
		"TEST": {
			"<INT> <OP> <INT> | <INT> <OP> <NUM> | <NUM> <OP> <INT> | <STR> <OP> <STR> | <STR> <OP> <WORD> | <TIME>.<WHEN>(<TIME>) | n.At.<WHEN>(<TIME>) | " +
				"n.B | bool(n.Flag) | n.NB.Bool | n.NI.Valid | n.NT.Valid | n.B <EQ> n.NB.Bool | n.Flag <EQ> true | <TIME>.IsZero() | " +
				"n.F <OP> 0.1 | n.F <OP> 2 | n.U <OP> 2 | n.Level.Above(1) | n.State <EQ> Draft | n.PI <EQ> nil | nil <EQ> n.PT | " +
				"(n.PI != nil && *n.PI <OP> <INT>) | (n.PS == nil || <STR> <OP> *n.PS) | (n.PB != nil && *n.PB) | (n.PB == nil || !*n.PB) | " +
				"(n.PT != nil && n.PT.<WHEN>(<TIME>)) | (n.PT == nil || <TIME>.<WHEN>(*n.PT)) | (n.NS.Valid && n.NS.V <OP> <WORD>) | " +
				"access.Owns(a, access.IntID(<INT>)) | access.Owns(a, access.StringID(<STR>)) | (n.PI != nil && access.Owns(a, access.IntID(*n.PI))) | " +
				"a.AccountID() <EQ> access.IntID(<INT>) | access.StringID(<STR>) <EQ> a.AccountID() | a.IsAuthenticated() | " +
				`a.HasPermission("admin") | a.HasPermission("edit " + n.Bundle) | a.HasPermission(fmt.Sprintf("%s %s", "view", n.Bundle)) | ` +
				"slices.Contains(a.RoleIDs(), <STR>) | slices.Contains(listed, <STR>) | slices.Contains([]int64{}, <INT>) | " +
				"slices.Contains([]int64{<NUM>, <INT>}, <INT>) | oneOf(<STR>, <WORD>, <WORD>) | oneOf(<INT>) | " +
				"strings.HasPrefix(<STRCOL>, <WORD>) | strings.Contains(<STRCOL>, <WORD>)",
			"u.Staff | u.Staff <EQ> n.B | n.Level <OP> u.Level | u.F <OP> n.F | u.In(<INT>) | slices.Contains(u.Teams, <INT>) | " +
				"slices.Contains(u.States, n.State) | u.Org.Is(<INT>) | (u.Org != nil && u.Org.Name <OP> <STR>) | (u.Org == nil || <INT> <OP> u.Org.ID) | " +
				"(u.Until != nil && u.Until.<WHEN>(<TIME>)) | (u.Until == nil || n.At.<WHEN>(*u.Until)) | u.Grants[n.Bundle] | " +
				"strings.HasPrefix(<STRCOL>, u.Name) | n.At.<WHEN>(u.Since) | u.Since.<WHEN>(n.NT.Time) | int64(n.Level) <OP> u.N",
		},
		"UNKNOWN": {"odd(n.I) | odd(n.ID) | len(n.S) > 1 | n.I+n.J > 2 | int8(n.I) == 0 | strings.EqualFold(n.S, n.T) | a.HasPermission(n.S)"},
	}[kind]
	if both[1] == "" {
		return split(both[0]), nil
	}
	return split(both[0]), split(both[1])
}

// expand replaces each <KIND> in a form. Depth bounds the nesting of <BOOL> and <RESULT>.
func (s scope) expand(form string, depth int) string {
	return regexp.MustCompile(`<[A-Z]+>`).ReplaceAllStringFunc(form, func(mark string) string {
		kind := strings.Trim(mark, "<>")
		for _, local := range slices.Backward(s.locals) {
			if name, ok := strings.CutPrefix(local, kind+":"); ok && s.IntN(3) == 0 {
				return name
			}
		}
		return s.expand(s.form(kind, depth), depth-1)
	})
}

func (s scope) form(kind string, depth int) string {
	switch {
	case (kind == "BOOL" || kind == "RESULT") && depth > 0 && s.IntN(8) == 0:
		return s.helper(kind, depth-1)
	case kind == "BOOL" && s.loose && s.IntN(5) == 0:
		return "(<UNKNOWN>)"
	case kind == "BOOL" && depth <= 0:
		return "(<TEST>)"
	case kind == "BOOL":
		return s.one("(<TEST>)", "(<TEST>)", "!<BOOL>", "(<BOOL> && <BOOL>)", "(<BOOL> || <BOOL>)", "(<BOOL> <EQ> <BOOL>)",
			"<RESULT>."+s.one("IsAllowed()", "IsNeutral()", "IsForbidden()"))
	case kind == "RESULT" && (depth <= 0 || s.IntN(2) == 0):
		return s.one("access.Allowed()", "access.Neutral()", "access.AllowedIf(<BOOL>)", "access.AllowedIf(<BOOL>)", "access.AllowedIf(<BOOL>)",
			`access.ForbiddenIf(<BOOL>, "no")`, s.one(`access.Forbidden("no")`, "access.Failed(errBroken)", "(access.Result{})"))
	case kind == "RESULT":
		return s.one("<RESULT>.OrIf(<RESULT>)", "<RESULT>.AndIf(<RESULT>)", `<RESULT>.Because("so")`)
	}
	anywhere, withUser := forms(kind)
	if s.user && withUser != nil && s.IntN(3) == 0 {
		return s.one(withUser...)
	}
	return s.one(anywhere...)
}

func goType(kind string) string {
	return map[string]string{"BOOL": "bool", "RESULT": "access.Result"}[kind]
}

// helper declares a function or a method of the row or the account, and returns a call of it.
func (s scope) helper(kind string, depth int) string {
	name, inner := s.name("h"), scope{writer: s.writer, locals: []string{"INT:k"}}
	head, call := "func "+name+"(a access.Account, n *Cols, k int64)", name+"(a, n.Columns(), <INT>)"
	switch choice := s.IntN(3); {
	case choice == 0:
		head, call = "func (n "+s.one("*", "")+"Cols) "+name+"(a access.Account, k int64)", "n."+name+"(a, <INT>)"
	case s.user:
		head, call = "func (u *User) "+name+"(a access.Account, n *Cols, k int64)", "u."+name+"(a, n.Columns(), <INT>)"
		inner.user = true
	}
	body := inner.block("<"+kind+">", depth, true)
	s.decls = append(s.decls, head+" "+goType(kind)+" {\n"+body+"}\n")
	return call
}

// block returns statements that return the form result: on every path if final is set.
func (s scope) block(result string, depth int, final bool) string {
	var out strings.Builder
	for range s.IntN(2) + min(max(depth, 0), 1) {
		if s.IntN(3) > 0 && depth > 0 {
			out.WriteString(s.branching(result, depth-1))
			continue
		}
		kind, name := s.one("BOOL", "RESULT", "INT", "STR", "TIME"), s.name("v")
		form := s.one("@ := <#>\n", "var @ = <#>\n", "@ := <#>\nif <BOOL> {\n@ = <#>\n}\n") + "_ = @\n"
		out.WriteString(s.expand(strings.NewReplacer("@", name, "#", kind).Replace(form), 1))
		s.locals = append(slices.Clip(s.locals), kind+":"+name)
	}
	if final || s.IntN(4) > 0 {
		out.WriteString(s.expand("return "+result+"\n", min(depth+1, 2)))
	}
	return out.String()
}

// branching returns a statement with a block in the place of each #, and one that has a u in that of each @.
func (s scope) branching(result string, depth int) string {
	forms := []string{
		"if <BOOL> {\n#}\n", "if <BOOL> {\n#}\n", "if <BOOL> {\n#} else {\n#}\n", "if <BOOL> {\n#} else if <BOOL> {\n#}\n",
		"if u, ok := a.(*User); ok {\n_ = u\n@}\n", "if u, _ := a.(*User); u != nil {\n@}\n", "if b, ok := a.(Bot); ok && b.ID == <INT> {\n#}\n",
		"switch {\ncase <BOOL>:\n#case <BOOL>, <BOOL>:\n#}\n", "switch n.State {\ndefault:\n#case Draft, \"b\":\n#case \"\":\n}\n",
		"switch k := <INT>; k {\ncase 1:\nfallthrough\ndefault:\n#case 0:\nbreak\ncase <INT>:\n#}\n",
	}
	if slices.Contains(s.locals, "HOOK:op") {
		forms = append(forms, "switch op {\ncase access.View:\n#case access.Update, \"publish\":\n#}\n", "if op != access.Delete {\n#}\n",
			"if a.HasPermission(string(op) + \" \" + n.Bundle) {\n#}\n")
	}
	if s.loose {
		forms = append(forms, "for range n.I & 1 {\n#}\n", "switch a.(type) {\ncase Bot:\n#}\n", "switch {\ncase <BOOL>:\nif <BOOL> {\nbreak\n}\n#}\n")
	}
	return regexp.MustCompile(`[#@]`).ReplaceAllStringFunc(s.expand(s.one(forms...), 1), func(mark string) string {
		inner := s
		inner.user = s.user || mark == "@"
		return inner.block(result, depth, false)
	})
}
