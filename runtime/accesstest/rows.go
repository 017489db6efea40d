package accesstest

import (
	"context"
	"reflect"
	"slices"
	"testing"

	"github.com/waaseyaa/accessgen/runtime/access"
	"github.com/waaseyaa/accessgen/runtime/jsonapi"
	"github.com/waaseyaa/accessgen/runtime/query"
)

// Lists holds list queries to the policies, on the rows of a real table.
type Lists[E access.Entity] struct {
	Handler *access.Handler
	// Candidates is the entity type's generated method, such as az.Node.Candidates.
	Candidates func(ctx context.Context, a access.Account, op access.Operation) (query.Cond, error)
	// Fetch returns the table's rows that match a condition.
	Fetch func(ctx context.Context, where query.Cond) ([]E, error)
}

// Agree fails the test if, for one of the operations, the condition loses a row that
// [access.Handler.Check] allows, or claims to be exact and selects one that it does not. It also
// fails on an empty table, or with no operation, where nothing would be compared.
func (l Lists[E]) Agree(t testing.TB, a access.Account, ops ...access.Operation) {
	t.Helper()
	ctx := t.Context()
	all, err := l.Fetch(ctx, query.All())
	if err != nil || len(all) == 0 || len(ops) == 0 {
		t.Errorf("nothing to compare: %d rows, %d operations, error %v", len(all), len(ops), err)
		return
	}
	for _, op := range ops {
		cond, err := l.Candidates(ctx, a, op)
		var selected []E
		if err == nil {
			selected, err = l.Fetch(ctx, cond)
		}
		if err != nil {
			t.Errorf("listing for %s: %v", op, err)
			continue
		}
		where, args := cond.SQL(query.Postgres)
		refused := func(e E) bool { return !l.Handler.Check(ctx, a, op, e).IsAllowed() }
		if i := slices.IndexFunc(selected, refused); i >= 0 && cond.Exact() {
			t.Errorf("%s by %+v is not allowed on %+v, which is selected by\n\t%s %v", op, a, selected[i], where, args)
		}
		allowed, kept := slices.DeleteFunc(slices.Clone(all), refused), slices.DeleteFunc(selected, refused)
		if len(kept) == len(allowed) {
			continue
		}
		t.Errorf("%s by %+v is allowed on %d rows, and %d such are selected by\n\t%s %v", op, a, len(allowed), len(kept), where, args)
		if i := slices.IndexFunc(allowed, func(e E) bool { return !slices.ContainsFunc(kept, func(k E) bool { return reflect.DeepEqual(k, e) }) }); i >= 0 {
			t.Errorf("one that is lost: %+v", allowed[i])
		}
	}
}

// FromStore returns a [Lists] Fetch that reads a store.
func FromStore[E any](store jsonapi.Store[E]) func(context.Context, query.Cond) ([]*E, error) {
	return func(ctx context.Context, where query.Cond) ([]*E, error) {
		var rows []*E
		for e, err := range store.List(ctx, jsonapi.Selection{Where: where}) {
			if err != nil {
				return nil, err
			}
			rows = append(rows, e)
		}
		return rows, nil
	}
}
