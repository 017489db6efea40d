package jsonapi

import (
	"errors"
	"log/slog"
	"net/http"
	"runtime"
	"slices"
	"strings"

	"github.com/waaseyaa/accessgen/runtime/access"
	"github.com/waaseyaa/accessgen/runtime/internal/table"
)

// noSuchRow is the complaint about a key that names no row.
const noSuchRow = "refers to something that does not exist"

// withNewKeys returns the needed relations whose keys differ in two entities. With a nil was, it returns them all.
func (t *Type[E]) withNewKeys(was, e *E) []*table.Relation {
	return slices.DeleteFunc(slices.Clone(t.needed), func(r *table.Relation) bool {
		return was != nil && r.SameKey(reflected(was), reflected(e))
	})
}

// requireParents refuses a write that sets a key to a row that the policies cannot read. Before is the
// entity as it was stored, and is nil on create.
func (x *call[E]) requireParents(before, e *E) error {
	withNewKeys := x.Type.withNewKeys(before, e)
	for _, r := range withNewKeys {
		switch {
		case x.loads() && r.Dangles(reflected(e)) && x.Type.needsParent(r, e):
			return x.badKey(r, http.StatusConflict, noSuchRow)
		case !x.loads() && before != nil && r.Stale(reflected(e)):
			return policyFault{&access.NotLoadedError{EntityType: x.Type.d.ID, Relation: r.Name()}}
		}
	}
	if !x.loads() {
		return nil
	}
	for _, path := range x.Type.notLoaded(e) {
		for _, r := range withNewKeys {
			if strings.HasPrefix(path+".", r.Name()+".") {
				return x.badKey(r, http.StatusConflict, "leads to something that does not exist, or round in a circle")
			}
		}
	}
	return nil
}

// needsParent reports whether e must have a parent that it lacks. Of several that share a key, it needs only one
// that its rules read.
func (t *Type[E]) needsParent(r *table.Relation, e *E) bool {
	sharesKey := slices.ContainsFunc(t.relations(), func(other *table.Relation) bool {
		return other != r && other.IsParent() && other.Column == r.Column
	})
	return !sharesKey || slices.Contains(t.notLoaded(e), r.Name())
}

// notLoaded returns, for each operation that lacks one, the first relation that e lacks.
func (t *Type[E]) notLoaded(e *E) (paths []string) {
	builtIn := []access.Operation{access.View, access.Create, access.Update, access.Delete}
	for _, op := range append(builtIn, t.d.Operations...) {
		if missing, ok := errors.AsType[*access.NotLoadedError](t.d.Handler.Loaded(op, t.d.Entity(e))); ok {
			paths = append(paths, missing.Relation)
		}
	}
	return paths
}

func (x *call[E]) badKey(r *table.Relation, status int, complaint string) *Error {
	if f := x.Type.byColumn[r.Column]; r.IsParent() && f != nil && f.Name != "" {
		return refusal(status, attributeSource(f.wire), "%q %s", f.wire, complaint)
	}
	return refusal(status, source{}, "a key of the %s %s", x.Type.d.ID, complaint)
}

// recoverUnsetKey is deferred around the rules for a new or changed entity. A policy may take a parent
// for granted, since every stored row has one. If it meets nil because the client left the key unset,
// the fault is the client's. Any other panic goes on.
func (x *call[E]) recoverUnsetKey(e *E, err *error) {
	i := slices.IndexFunc(x.Type.needed, func(r *table.Relation) bool { return r.Missing(reflected(e)) })
	if i < 0 || !x.loads() {
		return
	}
	switch cause := recover(); {
	case cause == nil:
	case isNilDereference(cause):
		*err = x.badKey(x.Type.needed[i], http.StatusUnprocessableEntity, "must refer to something that exists")
		x.log(slog.LevelWarn, "a rule met nil on an entity with no "+x.Type.needed[i].Name(), "panic", cause)
	default:
		panic(cause)
	}
}

func isNilDereference(cause any) bool {
	err, ok := cause.(runtime.Error)
	return ok && strings.Contains(err.Error(), "nil pointer dereference")
}
