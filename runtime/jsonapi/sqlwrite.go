package jsonapi

import (
	"context"
	"database/sql"
	"fmt"
	"slices"
	"time"

	"github.com/waaseyaa/accessgen/runtime/internal/table"
	"github.com/waaseyaa/accessgen/runtime/query"
)

func (s *sqlStore[E]) transaction(ctx context.Context, work func(*sql.Tx) error) error {
	tx, err := s.db.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	defer tx.Rollback() //nolint:errcheck // After Commit it does nothing. Before it, the work's error is reported.
	withdraw := offerLoader(ctx, s.loader(tx))
	defer withdraw()
	if err := work(tx); err != nil {
		return err
	}
	return classify(tx.Commit())
}

// withRow runs work on an entity that no other transaction can change until this one ends.
func (s *sqlStore[E]) withRow(ctx context.Context, id string, work func(*sql.Tx, *E, query.Cond) error) error {
	row, err := s.t.byID(id)
	if err != nil {
		return err
	}
	return s.transaction(ctx, func(tx *sql.Tx) error {
		if first := s.statements.BeforeLock(); first != "" {
			if _, err := tx.ExecContext(ctx, first); err != nil {
				return err
			}
		}
		e := new(E)
		if err := s.read(ctx, tx, id, s.t.table.Live(), true, e); err != nil {
			return err
		}
		if err := s.loader(tx)(ctx, e); err != nil {
			return err
		}
		return work(tx, e, row)
	})
}

// arguments returns the values of fields, as a statement's arguments.
func (s *sqlStore[E]) arguments(fields []*field[E], e *E) ([]any, error) {
	values := make([]any, len(fields))
	for i, f := range fields {
		var err error
		if values[i], err = s.argument(f, e); err != nil {
			return nil, fmt.Errorf("%w: %s: %w", ErrInvalid, f.Column, err)
		}
	}
	return values, nil
}

// assignUUIDs gives e the random UUIDs that the database is not going to.
func (s *sqlStore[E]) assignUUIDs(e *E) error {
	t := *s.t
	if !t.id.inserts() || t.id.stores.Default {
		t.id = nil
	}
	if t.uuid != nil && (!t.uuid.inserts() || t.uuid.stores.Default) {
		t.uuid = nil
	}
	return t.assignUUIDs(e)
}

func (s *sqlStore[E]) Insert(ctx context.Context, e *E) error {
	if err := s.assignUUIDs(e); err != nil {
		return err
	}
	if err := s.t.stampNew(e); err != nil {
		return err
	}
	fields := slices.DeleteFunc(slices.Clone(s.t.stored), func(f *field[E]) bool {
		return !f.inserts() || f.isZero(e) && s.takesDefault(ctx, f)
	})
	values, err := s.arguments(fields, e)
	if err != nil {
		return err
	}
	statement, args := s.statements.Insert(columnNames(fields), values, s.t.id.Column)
	key := []*field[E]{s.t.id}
	return s.transaction(ctx, func(tx *sql.Tx) error {
		if err := tx.QueryRowContext(ctx, statement, args...).Scan(s.destinations(key, e)...); err != nil {
			return classify(err)
		}
		id, err := s.t.idOf(e)
		if err != nil {
			return err
		}
		if err := s.requireUnique(ctx, tx, id); err != nil {
			return err
		}
		return s.readBack(ctx, tx, id, e, fields)
	})
}

// takesDefault reports whether an insert leaves out a field that is zero. A zero that a client sent
// is written, or false could never be chosen where the default is true.
func (s *sqlStore[E]) takesDefault(ctx context.Context, f *field[E]) bool {
	if check, ok := ctx.Value(storedCheckKey[E]{}).(*storedCheck[E]); ok && check.fromClient(f) {
		return f.stores.Default && f.stores.ZeroAsNull
	}
	return f == s.t.id || f.stores.Default || f.stores.Holds == "array"
}

// requireUnique fails if a new row shares its id, since another row could then be read back and
// checked in its place.
func (s *sqlStore[E]) requireUnique(ctx context.Context, tx *sql.Tx, id string) error {
	row, err := s.t.byID(id)
	if err != nil {
		return err
	}
	n, err := s.count(ctx, tx, row)
	if err == nil && n > 1 {
		return s.sharedID(int64(n))
	}
	return err
}

func (s *sqlStore[E]) sharedID(rows int64) error {
	return fmt.Errorf("jsonapi: %d rows of %s have one id; make the column %s unique",
		rows, s.statements, s.t.id.Column)
}

// readBack reads into e the row that is about to be committed, and has it checked. The database may
// have rounded a value, filled in a column or run a trigger.
func (s *sqlStore[E]) readBack(ctx context.Context, tx *sql.Tx, id string, e *E, written []*field[E]) error {
	// A deferred trigger would otherwise run at the commit, and could change the row after its check.
	if statement := s.statements.RunDeferred(); statement != "" {
		if _, err := tx.ExecContext(ctx, statement); err != nil {
			return classify(err)
		}
	}
	for _, f := range s.t.stored {
		if f.stores.NoRead {
			f.setZero(e)
		}
	}
	if err := s.read(ctx, tx, id, query.All(), false, e); err != nil {
		return err
	}
	if err := s.loader(tx)(ctx, e); err != nil {
		return asConflict(err)
	}
	if err := CheckStored(ctx, e); err != nil {
		return err
	}
	// The columns that the database fills are checked along with those that were written.
	return requireEncodable(e, slices.DeleteFunc(slices.Clone(s.t.stored), func(f *field[E]) bool {
		return !slices.Contains(written, f) && f.inserts() && !f.stores.Default
	}))
}

// alter runs a statement on the one row that was checked. It fails if others have the same id,
// since no policy was asked about those.
func (s *sqlStore[E]) alter(ctx context.Context, tx *sql.Tx, statement string, args []any) error {
	result, err := tx.ExecContext(ctx, statement, args...)
	if err != nil {
		return classify(err)
	}
	n, err := result.RowsAffected()
	if err == nil && n > 1 {
		return s.sharedID(n)
	}
	return err
}

func (s *sqlStore[E]) Update(ctx context.Context, id string, change func(*E) ([]string, error)) (*E, error) {
	saved := new(E)
	err := s.withRow(ctx, id, func(tx *sql.Tx, e *E, row query.Cond) error {
		fields, err := s.t.writable(e, change)
		if err != nil {
			return err
		}
		values, err := s.arguments(fields, e)
		if err != nil {
			return err
		}
		if len(fields) > 0 {
			statement, args := s.statements.Update(row, columnNames(fields), values)
			if err := s.alter(ctx, tx, statement, args); err != nil {
				return err
			}
		}
		return s.readBack(ctx, tx, id, saved, fields)
	})
	if err != nil {
		return nil, err
	}
	return saved, nil
}

func (s *sqlStore[E]) Delete(ctx context.Context, id string, check func(*E) error) error {
	return s.withRow(ctx, id, func(tx *sql.Tx, e *E, row query.Cond) error {
		if err := check(e); err != nil {
			return err
		}
		marksDeleted := func(f *field[E]) bool { return f.stores.Stamp == table.OnDelete }
		if i := slices.IndexFunc(s.t.stored, marksDeleted); i >= 0 {
			stamp := s.t.stored[i].stores
			statement, args := s.statements.Update(row, []string{stamp.Name}, []any{stamp.StampValue(time.Now())})
			return s.alter(ctx, tx, statement, args)
		}
		statement, args := s.statements.Delete(row)
		return s.alter(ctx, tx, statement, args)
	})
}
