package table

// This file runs a plan. It loads the rows level by level, with one query for each relation of a level, and reads the
// rows of a key once. So the queries grow in number with depth and not with rows, and a circle of rows ends them.

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/waaseyaa/accessgen/runtime/query"
)

// Querier is a database or a transaction.
type Querier interface {
	QueryContext(ctx context.Context, statement string, args ...any) (*sql.Rows, error)
}

// ErrTooDeep is the error for relations that have no end, where a decision would not notice that.
var ErrTooDeep = errors.New("the related rows form a circle, or too long a chain")

// maxRounds is more than the rounds of one cycle of needs that a decision follows before it fails.
const maxRounds = 1004

// Load replaces the planned relations of some rows, which are addressable structs. Rows that have one key then share
// what it leads to. A circle of stored rows becomes a circle of pointers, on which a decision fails.
//
// After an error, each of those relations is cleared if a decision then fails. Any other is as it was, since to clear
// it would say that it has no rows.
func (p *Plan) Load(ctx context.Context, from Querier, d query.Dialect, rows []reflect.Value) error {
	return p.LoadFor(ctx, from, d, rows, Narrowing{})
}

// LoadFor is [Plan.Load], but leaves out the rows that cannot matter to one account.
func (p *Plan) LoadFor(ctx context.Context, from Querier, d query.Dialect, rows []reflect.Value, n Narrowing) error {
	undo, done := p.undo(rows), false
	defer func() {
		if !done { // A field's Scan method may also have panicked.
			undo()
		}
	}()
	switch {
	case from == nil:
		return errors.New("the database is nil")
	case d < query.SQLite || d > query.MySQL:
		return fmt.Errorf("%d is not a dialect; pass query.SQLite, query.Postgres or query.MySQL", d)
	}
	l := loading{plan: p, from: from, dialect: d, narrowing: n, groups: map[*step]map[keyID]*group{}}
	err := l.run(ctx, rows)
	done = err == nil
	return err
}

// undo returns the function that takes back a load of rows which has not begun yet.
func (p *Plan) undo(rows []reflect.Value) func() {
	kept := make([]reflect.Value, len(p.root.steps))
	for i, s := range p.root.steps {
		if s.failsIfNotLoaded() {
			continue
		}
		kept[i] = reflect.MakeSlice(reflect.SliceOf(s.Path.Type()), len(rows), len(rows))
		for j, row := range rows {
			if field := s.Path.Find(row); field.IsValid() {
				kept[i].Index(j).Set(field)
			}
		}
	}
	return func() {
		for i, s := range p.root.steps {
			for j, row := range rows {
				switch field := s.Path.Find(row); {
				case !field.IsValid():
				case kept[i].IsValid():
					field.Set(kept[i].Index(j))
				default:
					field.SetZero()
				}
			}
		}
	}
}

// A loading is one run of a plan.
type loading struct {
	plan      *Plan
	from      Querier
	dialect   query.Dialect
	narrowing Narrowing
	// groups has what each step has read so far.
	groups map[*step]map[keyID]*group
	// pending has the rows of the next level.
	pending []*batch
}

// A group is the rows that one key leads to.
type group struct {
	rows []reflect.Value
	// slice is what the field of a to-many relation holds.
	slice reflect.Value
	// complete is whether the query for the key has been run.
	complete bool
	// below has the groups that the rows lead to, if the plan is unguarded. The rest is for finding a circle of those.
	below          []*group
	entered, ended bool
}

// A batch is the rows of one level that are in one stage.
type batch struct {
	stage  *stage
	owners []owner
}

// An owner is a row whose relations are to be loaded, and the group that it came from.
type owner struct {
	row  reflect.Value
	from *group
}

func (l *loading) run(ctx context.Context, rows []reflect.Value) error {
	given := new(group)
	for _, row := range rows {
		l.add(l.plan.root, row, given)
	}
	// A row beyond the last level lies only on chains that are too long for a decision.
	for level := 0; len(l.pending) > 0 && level < maxRounds*l.plan.stages; level++ {
		batches := l.pending
		l.pending = nil
		for _, b := range batches {
			for _, s := range b.stage.steps {
				if err := l.fill(ctx, s, b.owners); err != nil {
					return fmt.Errorf("loading %s from %s: %w", s.Name(), s.Table, err)
				}
			}
		}
	}
	if l.plan.unguarded && (len(l.pending) > 0 || given.circles()) {
		return ErrTooDeep
	}
	return nil
}

// add puts a row in the next level, if its stage has anything to load.
func (l *loading) add(s *stage, row reflect.Value, from *group) {
	if len(s.steps) == 0 {
		return
	}
	i := slices.IndexFunc(l.pending, func(b *batch) bool { return b.stage == s })
	if i < 0 {
		i, l.pending = len(l.pending), append(l.pending, &batch{stage: s})
	}
	l.pending[i].owners = append(l.pending[i].owners, owner{row, from})
}

// fill gives each owner its rows of one relation.
func (l *loading) fill(ctx context.Context, s *step, owners []owner) error {
	groups := l.groups[s]
	if groups == nil {
		groups = make(map[keyID]*group, len(owners))
		l.groups[s] = groups
	}
	// The capacity is never passed, so pointers into fresh stay good.
	fresh, found := make([]group, 0, len(owners)), make([]*group, len(owners))
	values := make([][]any, len(s.key))
	for j := range values {
		values[j] = make([]any, 0, len(owners))
	}
	var key keyValue
	for i, o := range owners {
		key = s.key.appendTo(key[:0], o.row)
		if err := key.err(); err != nil {
			return err
		}
		if key.hasNull() || s.skipsZero && key.unset() {
			continue
		}
		id := key.id()
		if found[i] = groups[id]; found[i] == nil {
			fresh = append(fresh, group{})
			found[i] = &fresh[len(fresh)-1]
			groups[id] = found[i]
			for j, p := range key {
				values[j] = append(values[j], p.value)
			}
		}
	}
	if len(fresh) > 0 {
		// The rows of a key mostly come together, and are then a part of all, which spares each group a slice.
		all := make([]reflect.Value, 0, len(fresh))
		var last *group
		err := s.fetch(ctx, l.from, l.dialect, values, l.narrowing.filter(s), func(id keyID, row reflect.Value) {
			switch g := groups[id]; {
			case g == nil || g.complete:
			case g == last || g.rows == nil:
				all, last = append(all, row), g
				g.rows = slices.Clip(all[len(all)-len(g.rows)-1:])
			default:
				g.rows = append(g.rows, row)
			}
		})
		if err != nil {
			return err
		}
	}
	for i := range fresh {
		if err := l.complete(s, &fresh[i]); err != nil {
			return err
		}
	}
	for i, o := range owners {
		l.give(s, o, found[i])
	}
	return nil
}

// complete makes a group ready to be shared, and adds the rows that will be shared to the next level.
func (l *loading) complete(s *step, g *group) error {
	g.complete = true
	switch n := len(g.rows); {
	case n == 0:
	case s.toMany():
		g.slice = s.sliceOf(g.rows)
		for i := range n {
			l.add(s.next, reflect.Indirect(g.slice.Index(i)), g)
		}
	case n > 1 && s.IsParent():
		return fmt.Errorf("%d rows have one key; make the column %s unique", n, s.TargetColumn)
	default:
		// Of several rows for a hasone, the last is taken.
		if g.rows = g.rows[n-1:]; s.byPointer() {
			l.add(s.next, g.rows[0], g)
		}
	}
	return nil
}

// give sets an owner's field to the rows of a group, which is nil if its key names none.
func (l *loading) give(s *step, o owner, g *group) {
	switch {
	case g == nil || len(g.rows) == 0:
		s.setNone(o.row)
		return
	case s.toMany():
		s.setSlice(o.row, g.slice)
	case s.byPointer():
		s.Path.Make(o.row).Set(g.rows[0].Addr())
	default:
		// A struct within its owner is a copy, and so needs relations of its own.
		field := s.Path.Make(o.row)
		field.Set(g.rows[0])
		l.add(s.next, field, g)
	}
	if l.plan.unguarded {
		o.from.below = append(o.from.below, g)
	}
}

// circles reports whether g leads to a group that leads back to itself.
func (g *group) circles() bool {
	if g.entered {
		return !g.ended
	}
	g.entered = true
	g.ended = !slices.ContainsFunc(g.below, (*group).circles)
	return !g.ended
}

// skipsZero reports whether a row whose key is the zero value has no rows in the relation. That is so of a
// parent. GORM also loads no children for such a key, unless it is the row's id or has a value for NULL.
func (t *Table) skipsZero(r *Relation) bool {
	switch {
	case r.Key == nil:
		return false
	case r.IsParent():
		return true
	default:
		return t.orm == "gorm" && r.JoinTable == "" && !r.Key.isID() && !r.Key.isNullable()
	}
}

// primaryKey returns the columns that tell the table's rows apart.
func (t *Table) primaryKey() []*Column {
	return slices.DeleteFunc(slices.Clone(t.Columns), func(c *Column) bool { return !c.Key })
}
