package resolve

import (
	"go/types"
	"slices"
	"strings"

	"github.com/waaseyaa/accessgen/generator/internal/model"
)

func isCond(t types.Type) bool { return model.Is(t, model.QueryPath, "Cond") }

func supplies(fn *types.Func) bool { return slices.ContainsFunc(shapeOf(fn).results, isCond) }

// supplier pairs a method WhereX with the method x whose rows it gives.
func (r *resolver) supplier(d *draft, fn *types.Func, set *types.MethodSet) {
	at, s := r.at(fn), shapeOf(fn)
	name, prefixed := strings.CutPrefix(fn.Name(), "Where")
	if !prefixed || name == "" || !s.is(isCond, r.isAccount) {
		r.problems.Add(at, "write WhereMember(a access.Account) query.Cond beside member(a, e) bool; or unexport a helper",
			"%s returns a condition, but list queries would never use it", fn.Name())
		return
	}
	supplier := model.Supplier{Method: &model.Method{Func: fn, Pos: at, Context: s.context, Error: s.err}}
	if !types.AssignableTo(r.account, s.params[0]) {
		supplier.Account = s.params[0]
		r.reachable(at, "a parameter of "+fn.Name(), supplier.Account, r.Out)
	}
	found := false
	for selection := range set.Methods() {
		partner, _ := selection.Obj().(*types.Func)
		sameAccount := func(t types.Type) bool {
			return r.isAccount(t) && (supplier.Account == nil || types.Identical(t, supplier.Account))
		}
		if strings.EqualFold(partner.Name(), name) && shapeOf(partner).is(isBool, sameAccount, r.isSubject) {
			supplier.For, found = partner, true
			d.Suppliers = append(d.Suppliers, supplier)
		}
	}
	if !found {
		r.problems.Add(at, "write "+strings.ToLower(name[:1])+name[1:]+"(a, e) bool with the same account type, and call it from a hook or ability",
			"%s gives the rows of a method that the policy lacks", fn.Name())
	}
	d.Helpers = append(d.Helpers, fn.Name())
}
