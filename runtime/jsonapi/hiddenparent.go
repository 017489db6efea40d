package jsonapi

import (
	"net/http"
	"reflect"

	"github.com/waaseyaa/accessgen/runtime/access"
	"github.com/waaseyaa/accessgen/runtime/internal/table"
)

// hideParents is deferred around the rules for a new or changed entity. Under HideEntities, a refused
// write gets one answer whether a key that it sets names no row, or an entity that the account may not
// view. Any difference, even in which fault is found first, would tell that the hidden entity exists.
func (x *call[E]) hideParents(before, e *E, err *error) {
	if !x.options.HideEntities || !x.loads() || asError(*err) == nil {
		return
	}
	for _, r := range x.Type.withNewKeys(before, e) {
		if r.Dangles(reflected(e)) || x.parentIsHidden(r, e) {
			*err = x.badKey(r, http.StatusConflict, noSuchRow)
			return
		}
	}
}

// parentIsHidden reports whether a parent is an entity that its policies keep from the account. The
// store loads only what the child's rules read, so the parent's may lack a relation. Then it reports false.
func (x *call[E]) parentIsHidden(r *table.Relation, e *E) bool {
	if !r.IsParent() || r.Missing(reflected(e)) {
		return false
	}
	parent, ok := reflect.Indirect(r.Path.Find(reflected(e))).Addr().Interface().(access.Entity)
	if !ok {
		return false
	}
	defer func() {
		// A decision does not check every ORM's relations, so a rule may meet nil instead of failing.
		if cause := recover(); cause != nil && !isNilDereference(cause) {
			panic(cause)
		}
	}()
	view := x.Type.d.Handler.Check(x.context(), x.account, access.View, parent)
	return !view.IsAllowed() && view.Cause() == nil
}
