package jsonapi

import (
	"fmt"
	"slices"
	"time"

	"github.com/waaseyaa/accessgen/runtime/internal/table"
)

// stampNew sets each timestamp of a new entity that is still zero.
func (t *Type[E]) stampNew(e *E) error {
	now := time.Now()
	for _, f := range t.stored {
		stamped := f.stores.Stamp == table.OnCreate || f.stores.Stamp == table.OnUpdate
		if !stamped || !f.isZero(e) {
			continue
		}
		if err := f.stores.SetStamp(reflected(e), now); err != nil {
			return fmt.Errorf("jsonapi: stamping the column %s: %w", f.Column, err)
		}
	}
	return nil
}

// stampChanged sets the timestamps of a changed entity, and adds them to the fields to write.
func (t *Type[E]) stampChanged(e *E, fields []*field[E]) ([]*field[E], error) {
	if len(fields) == 0 {
		return fields, nil
	}
	now := time.Now()
	for _, f := range t.stored {
		if f.stores.Stamp != table.OnUpdate || !f.updates() || slices.Contains(fields, f) {
			continue
		}
		if err := f.stores.SetStamp(reflected(e), now); err != nil {
			return nil, fmt.Errorf("jsonapi: stamping the column %s: %w", f.Column, err)
		}
		fields = append(fields, f)
	}
	return fields, nil
}
