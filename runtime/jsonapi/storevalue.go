package jsonapi

import (
	"fmt"
	"time"
)

// toUTC gives the times among fields one zone, whatever the client's, the driver's or the server's is.
func toUTC[E any](e *E, fields ...*field[E]) {
	for _, f := range fields {
		if f.Kind != Time {
			continue
		}
		target := f.Pointer(e)
		if f.Null != nil {
			target, _ = f.Null(e)
		}
		switch at := target.(type) {
		case *time.Time:
			*at = at.UTC()
		case **time.Time:
			if *at != nil {
				*at = new((*at).UTC())
			}
		}
	}
}

// showable refuses to keep a value that JSON has no form for, such as the infinity that a database
// makes of too large a number. One such row would fail every list that it is in.
func showable[E any](e *E, fields []*field[E]) error {
	for _, f := range fields {
		if f.Name == "" || f.WriteOnly || f.omitted(e) {
			continue
		}
		if _, err := f.appendWire(nil, e); err != nil {
			return fmt.Errorf("%w: %w", ErrInvalid, err)
		}
	}
	return nil
}
