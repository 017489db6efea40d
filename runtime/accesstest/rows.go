package accesstest

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"strings"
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
	// Fetch returns the table's rows that match a condition, in any order. They are told apart by
	// [reflect.DeepEqual], so each must hold the relations that the operations need, in one order.
	Fetch func(ctx context.Context, where query.Cond) ([]E, error)
}

// Agree fails the test if, for one of the operations, the condition loses or repeats a row that
// [access.Handler.Check] allows, or claims to be exact and selects one that it does not. It also
// fails on an empty table, or with no operation, where nothing would be compared, and if Fetch
// does not load a relation that a decision needs.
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
		if missing := l.notLoaded(ctx, a, op, all); missing != nil {
			t.Errorf("nothing to compare for %s: Fetch does not load %s for any row; call Load, "+
				"load what Needs lists, or add a row whose key names a live one", op, missing.Relation)
			continue
		}
		where, args := cond.SQL(query.Postgres)
		refused := func(e E) bool { return !l.Handler.Check(ctx, a, op, e).IsAllowed() }
		if i := slices.IndexFunc(selected, refused); i >= 0 && cond.Exact() {
			t.Errorf("%s by %+v is not allowed on %+v, which is selected by\n\t%s %v",
				op, a, selected[i], where, args)
		}
		allowed := func(rows []E) []E { return slices.DeleteFunc(slices.Clone(rows), refused) }
		lost, extra := difference(allowed(all), allowed(selected))
		if len(lost) > 0 {
			t.Errorf("%s by %+v is allowed on %+v, which is not selected (%d lost in all) by\n\t%s %v",
				op, a, lost[0], len(lost), where, args)
		}
		if len(extra) > 0 {
			t.Errorf("%s by %+v: Fetch returns %+v more often than for the whole table, given\n\t%s %v",
				op, a, extra[0], where, args)
		}
	}
}

// notLoaded returns a relation that a decision lacks, and that no row holds. If some row holds it, Fetch has
// loaded it. The keys of the rows that lack it then name no live row, and a list must leave those out.
func (l Lists[E]) notLoaded(
	ctx context.Context, a access.Account, op access.Operation, rows []E,
) *access.NotLoadedError {
	held := map[string]bool{}
	for _, e := range rows {
		missing, ok := errors.AsType[*access.NotLoadedError](l.Handler.Check(ctx, a, op, e).Cause())
		if !ok || held[missing.Relation] {
			continue
		}
		path := strings.Split(missing.Relation, ".")
		if !slices.ContainsFunc(rows, func(row E) bool { return holds(reflect.ValueOf(row), path) }) {
			return missing
		}
		held[missing.Relation] = true
	}
	return nil
}

// holds reports whether a path of fields leads from v to a value that is not zero.
func holds(v reflect.Value, path []string) bool {
	if !v.IsValid() || v.IsZero() || len(path) == 0 {
		return v.IsValid() && !v.IsZero()
	}
	switch v = reflect.Indirect(v); v.Kind() {
	case reflect.Slice:
		for i := range v.Len() {
			if holds(v.Index(i), path) {
				return true
			}
		}
	case reflect.Struct:
		if field, ok := v.Type().FieldByName(path[0]); ok {
			inner, err := v.FieldByIndexErr(field.Index)
			return err == nil && holds(inner, path[1:])
		}
	default:
	}
	return false
}

// difference pairs off equal rows, and returns those left on each side. It overwrites got, and takes
// linear time if both are in the same order.
func difference[E any](want, got []E) (lost, extra []E) {
	for _, e := range want {
		i := slices.IndexFunc(got, func(other E) bool { return reflect.DeepEqual(e, other) })
		if i < 0 {
			lost = append(lost, e)
			continue
		}
		copy(got[1:], got[:i])
		got = got[1:]
	}
	return lost, got
}

// FromStore returns a [Lists] Fetch that reads a store. The SQL store loads the relations.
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
