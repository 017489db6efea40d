package jsonapi

import (
	"context"
	"errors"
	"fmt"
	"reflect"

	"github.com/waaseyaa/accessgen/runtime/internal/table"
)

// planLoading returns the plan that loads what any of the type's operations needs, or nil if that is nothing.
// It fails unless the SQL store can read and write the type, and load those relations.
func (t *Type[E]) planLoading(name string) (*table.Plan, error) {
	if t.table == nil {
		return nil, nil
	}
	if err := t.table.CheckColumns(); err != nil || len(t.needs) == 0 {
		return nil, err
	}
	needs, root, err := t.table.NeedsOf(t.needs, t.d.Repeats)
	if err != nil {
		return nil, err
	}
	return t.table.Plan(name, needs, []int{root}, 0)
}

// loader returns a function that runs the store's plan. It leaves the entities sharing their related rows.
func (s *sqlStore[E]) loader(from table.Querier) loadFunc[E] {
	return func(ctx context.Context, entities ...*E) error {
		if s.plan == nil {
			return nil
		}
		rows := make([]reflect.Value, len(entities))
		for i, e := range entities {
			rows[i] = reflected(e)
		}
		return classify(s.plan.Load(ctx, from, s.dialect, rows))
	}
}

// asConflict blames a write for relations that have no end.
func asConflict(err error) error {
	if errors.Is(err, table.ErrTooDeep) {
		return fmt.Errorf("%w: %w", ErrConflict, err)
	}
	return err
}
