package translate

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/waaseyaa/accessgen/generator/internal/model"
)

// library returns the value of a function whose meaning is known without its body, or nil.
func (x *translator) library(e *ast.CallExpr, fn *types.Func, args []*value) *value {
	if len(args) < fn.Signature().Params().Len()-1 || !fn.Signature().Variadic() && len(args) != fn.Signature().Params().Len() {
		return x.strange(e)
	}
	switch name := fn.Pkg().Path() + "." + fn.Name(); {
	case fn.Pkg().Path() == model.AccessPath:
		return x.accessFunc(e, fn, args)
	case name == "errors.New" || name == "fmt.Errorf":
		return &value{kind: failure}
	case name == "slices.Contains":
		return x.contains(e.Pos(), args[0], args[1])
	case name == "strings.HasPrefix" || name == "strings.Contains":
		return x.all(args, func(v []*value) *value {
			if part := x.spell(v[1], false); v[0].kind == column && part != nil {
				method := map[string]string{"HasPrefix": "StartsWith", "Contains": "Contains"}[fn.Name()]
				return leaf(compose("%s.%s(%s)", columnCode(v[0].field), text(method), part), v[1])
			}
			return x.pure(e, fn, v)
		})
	case slices.Contains([]string{
		"fmt.Sprintf", "fmt.Sprint", "strconv.Itoa", "strconv.FormatInt", "strings.ToLower", "strings.ToUpper", "strings.TrimSpace",
		"strings.EqualFold", "strings.HasSuffix", "time.Now", "time.Date", "time.Unix", "time.Since", "time.Until",
	}, name):
		return x.pure(e, fn, args)
	default:
		return nil
	}
}

// pure returns the code that calls a function with arguments that need no row.
func (x *translator) pure(e *ast.CallExpr, fn *types.Func, args []*value) *value {
	return x.all(x.byBundle(args...), func(args []*value) *value {
		codes := x.arguments(fn.Signature(), args)
		if codes == nil || e.Ellipsis.IsValid() {
			return x.strange(e)
		}
		return derive(compose("%s(%s)", model.Code{{Package: fn.Pkg(), Text: fn.Name()}}, codes), fn.Signature().Results().At(0).Type(), args...)
	})
}

func (x *translator) accessFunc(e *ast.CallExpr, fn *types.Func, args []*value) *value {
	yes, no := truth(true), truth(false)
	switch fn.Name() {
	case "Allowed":
		return voteOf(yes, no)
	case "Neutral":
		return voteOf(no, no)
	case "Forbidden", "Unauthenticated", "Failed":
		return voteOf(no, yes)
	case "AllowedIf":
		return voteOf(x.cond(args[0]), no)
	case "ForbiddenIf":
		return voteOf(no, x.cond(args[0]))
	case "IntID", "StringID":
		return x.all(args, func(v []*value) *value {
			if v[0].kind == column {
				return &value{kind: identity, parts: v, typ: fn.Signature().Results().At(0).Type()}
			}
			return x.pure(e, fn, v)
		})
	case "Owns":
		return x.all(args, func(v []*value) *value {
			if account := x.spell(v[0], false); v[1].kind == identity && account != nil {
				return leaf(compose("%s.Owned(%s, %s)", columnCode(v[1].parts[0].field), account, numeric(v[1])), v[0])
			}
			return x.pure(e, fn, v)
		})
	default:
		return x.strange(e)
	}
}

func (x *translator) resultMethod(pos token.Pos, name string, r *value, args []*value) *value {
	switch {
	case name == "Because":
		return r
	case name == "OrIf" && len(args) == 1:
		other := x.vote(args[0])
		return voteOf(or(r.cond, other.cond), or(r.forbid, other.forbid))
	case name == "AndIf" && len(args) == 1:
		other := x.vote(args[0])
		return voteOf(and(r.cond, other.cond), or(r.forbid, other.forbid))
	case name == "IsAllowed":
		return boolOf(and(not(r.forbid), r.cond))
	case name == "IsNeutral":
		return boolOf(not(or(r.forbid, r.cond)))
	case name == "IsForbidden":
		return boolOf(r.forbid)
	default:
		return x.unknown(pos, "the call of "+name)
	}
}

// libraryMethod returns the value of a method of a time or an access.ID, or nil for another type's.
func (x *translator) libraryMethod(strange, receiver *value, method *types.Func, args []*value) *value {
	if path := method.Pkg().Path(); path != "time" && !model.Is(method.Signature().Recv().Type(), model.AccessPath, "ID") {
		return nil
	}
	op, compares := map[string]token.Token{"Before": token.LSS, "After": token.GTR, "Equal": token.EQL, "IsZero": token.EQL}[method.Name()]
	return x.all(append([]*value{receiver}, args...), func(v []*value) *value {
		var result *value
		switch onRow := slices.ContainsFunc(v, func(v *value) bool { return v.kind == column }); {
		case !onRow && !model.IsPointer(method.Signature().Recv().Type()):
			return x.direct(strange, v[0], method, v[1:])
		case !onRow || !isTime(v[0].typ):
		case method.Name() == "UTC" || method.Name() == "Local":
			return v[0]
		case compares:
			result = x.comparePair(op, v[0], append(v, zero(v[0].typ))[1])
		}
		if result == nil {
			return strange
		}
		return result
	})
}
