// This file decides on the rows of a write.

package gormauth

import (
	"errors"
	"reflect"
	"slices"

	"gorm.io/gorm/schema"

	"github.com/waaseyaa/accessgen/runtime/access"
)

// A change is one row that a statement has written. Its stored is nil if the row is new, and otherwise has its
// relations for an update, as they were before the statement.
type change struct {
	stored, proposed row
	// named has the hidden fields that the statement sets, and defaults the fields that a create left alone.
	named, defaults []string
}

// load reads and locks the relations that op needs.
func (w *write) load(t *table, op access.Operation, rows []row) error {
	if len(rows) == 0 {
		return nil
	}
	pool := sharingPool{ConnPool: w.unit.pool, dialect: w.dialect}
	return t.entity.LoadFor(w.ctx, w.account, pool, w.dialect, op, rows...)
}

// allows reports whether the account may do op to a loaded row. Its error is that of a policy that failed.
func (w *write) allows(op access.Operation, r row) (bool, error) {
	result := w.handler.Check(w.ctx, w.account, op, r)
	if result.Cause() != nil {
		return false, result.Err()
	}
	return result.IsAllowed(), nil
}

// keepAllowed returns those of some loaded rows to which the account may do op.
func (w *write) keepAllowed(op access.Operation, rows []row) ([]row, error) {
	var kept []row
	for _, r := range rows {
		if ok, err := w.allows(op, r); err != nil {
			return nil, err
		} else if ok {
			kept = append(kept, r)
		}
	}
	return kept, nil
}

// loadCopies returns copies of some rows with the relations that op needs, which may be fewer than the rows have.
func (w *write) loadCopies(t *table, op access.Operation, rows []row) ([]row, error) {
	copies := make([]row, len(rows))
	for i, r := range rows {
		c := reflect.New(t.entity.Go)
		c.Elem().Set(reflect.ValueOf(r).Elem())
		copies[i] = c.Interface().(row)
	}
	return copies, w.load(t, op, copies)
}

// require returns a refusal unless the account may do op to each row.
func (w *write) require(t *table, op access.Operation, rows []row) error {
	rows, err := w.loadCopies(t, op, rows)
	for i := 0; i < len(rows) && err == nil; i++ {
		err = refusal(w.handler.Check(w.ctx, w.account, op, rows[i]), op, t)
	}
	return err
}

// refusal is the result's Err, and says what was asked.
func refusal(result access.Result, op access.Operation, t *table) error {
	err := result.Err()
	if refused := (*access.DeniedError)(nil); result.Cause() == nil && errors.As(err, &refused) {
		refused.Ability, refused.EntityType = op, t.entity.ID
	}
	return err
}

// requireLast requires op on each row as it is when the outermost unit has written everything.
func (w *write) requireLast(t *table, op access.Operation, rows []row, reason string) {
	keys := t.keysOf(rows)
	w.unit.last = append(w.unit.last, func() error {
		root := w.unit
		for root.parent != nil {
			root = root.parent
		}
		// A statement within another has ended by now, and has given back its context and its connection.
		late := *w
		late.unit, late.ctx, late.subqueries = root, w.deciding(w.ctx, root), false
		rows, err := late.selectByKey(t, t.schema.PrimaryFieldDBNames, keys)
		if err == nil {
			err = late.require(t, op, rows)
		}
		if refused := (*access.DeniedError)(nil); errors.As(err, &refused) && refused.Reason == "" {
			refused.Reason = reason
		}
		return err
	})
}

// mayHide reports whether a rule hides a column from the account on any row.
func (w *write) mayHide(f *schema.Field) bool {
	name := w.shapes[w.table].names[f]
	if name == "" {
		return false
	}
	hideable, known := w.hideable[f]
	if !known {
		visible, err := w.table.entity.Visible(w.ctx, w.account, name)
		hideable = err != nil || !visible.Exact() || !visible.IsAll()
		if w.hideable == nil {
			w.hideable = map[*schema.Field]bool{}
		}
		w.hideable[f] = hideable
	}
	return hideable
}

// hiddenOn returns those of some loaded rows on which a rule hides a column from the account.
func (w *write) hiddenOn(rows []row, f *schema.Field) ([]row, error) {
	if len(rows) == 0 || !w.mayHide(f) {
		return nil, nil
	}
	var hidden []row
	for _, r := range rows {
		result := w.handler.CheckField(w.ctx, w.account, access.FieldView, r, w.shapes[w.table].names[f])
		if result.Cause() != nil {
			return nil, result.Err()
		}
		if !result.Accessible() {
			hidden = append(hidden, r)
		}
	}
	return hidden, nil
}

// moves reports whether the rules need other related rows for a change than its stored row has.
func (w *write) moves(c change) bool {
	return c.stored == nil || !sameIn(c.stored, c.proposed, w.shapes[w.table].relationKeys...)
}

// deletes reports whether a change deletes or restores its row.
func (w *write) deletes(c change) bool {
	before := c.stored
	if before == nil {
		return slices.ContainsFunc(w.shapes[w.table].deleteStamps, func(f *schema.Field) bool {
			_, zero := f.ValueOf(w.ctx, reflect.ValueOf(c.proposed))
			return !zero && !f.HasDefaultValue
		})
	}
	return !sameIn(before, c.proposed, w.shapes[w.table].deleteStamps...)
}

// seesItself reports whether deciding on some changes would read the table that they have changed.
func (w *write) seesItself(changes []change) bool {
	s := w.shapes[w.table]
	return len(changes) > 0 && s.lookedUp ||
		s.rereads && slices.ContainsFunc(changes, func(c change) bool { return w.moves(c) || w.deletes(c) })
}

// store runs a statement and decides on its changes. Again is whether run is called for the second time.
//
// The rules must see other rows as they were before the statement, or a new membership could authorise itself. Yet only
// the database knows what it will store. So where the rules would read what was written, the statement is undone,
// decided, and run again. MayMove is false if it is known to change no key of a relation, and no soft-delete column.
func (w *write) store(mayMove bool, run func(again bool) ([]change, error)) error {
	var before savepoint
	var err error
	if s := w.shapes[w.table]; s.lookedUp || s.rereads && mayMove {
		if before, err = w.unit.mark(); err != nil {
			return err
		}
	}
	changes, err := run(false)
	switch {
	case err != nil:
		return err
	case !w.seesItself(changes):
		return w.decide(changes)
	case before == "":
		return deniedUnchecked("it changed a key of %s that it does not name; set the key itself", w.table.name)
	}
	if err := w.unit.rollBackTo(before); err != nil {
		return err
	}
	if err := w.decide(changes); err != nil {
		return err
	}
	decided := newRowSet(w.table)
	for _, c := range changes {
		decided.add(c.proposed)
	}
	if changes, err = run(true); err != nil {
		return err
	}
	// A row that came out otherwise, as one may with a random value, has to pass as it is now too.
	return w.decide(slices.DeleteFunc(changes, func(c change) bool {
		first := decided.find(c.proposed)
		if first == nil || !w.sameRow(first, c.proposed) {
			return false
		}
		w.table.shareRelations(first, c.proposed)
		return true
	}))
}

func (w *write) sameRow(a, b row) bool {
	s := w.table.schema
	return !slices.ContainsFunc(s.DBNames, func(name string) bool { return !sameIn(a, b, s.FieldsByDBName[name]) })
}

// decide returns a refusal unless each change is allowed. It leaves each proposed row with its relations.
func (w *write) decide(changes []change) error {
	var created, moved, deleted []row
	for _, c := range changes {
		switch {
		case c.stored == nil:
			created = append(created, c.proposed)
		case w.moves(c):
			moved = append(moved, c.proposed)
		default:
			w.table.shareRelations(c.stored, c.proposed)
		}
		if w.deletes(c) && c.stored == nil {
			deleted = append(deleted, c.proposed)
		} else if w.deletes(c) {
			deleted = append(deleted, c.stored)
		}
	}
	if err := w.load(w.table, access.Create, created); err != nil {
		return err
	}
	if err := w.load(w.table, access.Update, moved); err != nil {
		return err
	}
	var unseen []row
	for _, c := range changes {
		saved := access.Saved{Stored: c.stored, Proposed: c.proposed, Named: c.named, Defaults: c.defaults}
		result, viewOwed := w.handler.CheckSaved(w.ctx, w.account, saved)
		op := access.Update
		if c.stored == nil {
			op = access.Create
		}
		if err := refusal(result, op, w.table); err != nil {
			return err
		}
		if viewOwed {
			unseen = append(unseen, c.proposed)
		}
	}
	if len(unseen) > 0 {
		// An organisation's first membership, which lets its creator view it, is written after it.
		w.requireLast(w.table, access.View, unseen, "no policy allows view of the proposed "+w.table.entity.ID)
	}
	return w.require(w.table, access.Delete, deleted)
}
