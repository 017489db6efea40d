// This file guards the half of an upsert that updates. It locks the rows that the inputs will meet, and rewrites the
// statement so that it can update no other.

package gormauth

import (
	"errors"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/waaseyaa/accessgen/runtime/access"
	"github.com/waaseyaa/accessgen/runtime/query"
)

// An upsert is what an insert does about rows that exist.
type upsert struct {
	// upserts is false for a plain insert, and overwrites for one that leaves existing rows alone.
	upserts, overwrites bool
	conflict            clause.OnConflict
	// existing has the rows that the inputs meet, locked and loaded. Named has the hidden fields that are set in each.
	existing *rowSet
	named    map[row][]string
}

// ofAssociation reports whether GORM made the statement, to save an association of another.
func ofAssociation(stmt *gorm.Statement) bool {
	_, saving := stmt.Settings.Load("gorm:saved_association_map")
	return saving && unitOf(stmt.DB).parent != nil
}

// storeUpsert runs an upsert. Its first own assignments are the caller's, and the rest come from UpdateAll.
func (in *insert) storeUpsert(own int) error {
	conflict, _ := in.stmt.Clauses["ON CONFLICT"].Expression.(clause.OnConflict)
	in.upserts = true
	in.overwrites = len(conflict.DoUpdates) > 0 && (!conflict.DoNothing || in.dialect == query.MySQL)
	in.chooseKeys(conflict)
	if _, err := in.userText(conflict.TargetWhere, conflict.Where); err != nil {
		return err
	}
	if err := in.lockDatabase(); err != nil {
		return err
	}
	values := in.values
	// Another transaction may insert one of the rows after they are looked for. The next attempt then finds it.
	for range 4 {
		before, err := in.unit.mark()
		if err != nil {
			return err
		}
		in.values = values
		if err := in.meet(conflict, own); err != nil {
			return err
		}
		if err := in.store(true, in.run); !errors.Is(err, errUnaccounted) {
			return err
		}
		if err := in.unit.rollBackTo(before); err != nil {
			return err
		}
	}
	return deniedUnchecked("the row of %s that an upsert meets cannot be told; send each row once, "+
		"with plain values in its unique key, and name that key in OnConflict.Columns", in.table.name)
}

// chooseKeys lists the unique keys on which the statement may conflict. MySQL conflicts on any, whichever is named.
func (in *insert) chooseKeys(conflict clause.OnConflict) {
	in.keys = in.shapes[in.table].unique
	if len(conflict.Columns) == 0 {
		return
	}
	var named uniqueKey
	for _, c := range conflict.Columns {
		named.columns = append(named.columns, c.Name)
	}
	if len(conflict.TargetWhere.Exprs) > 0 {
		named.where = conflict.TargetWhere
	}
	switch {
	case in.fields(in.table, named.columns) == nil: // The key is an expression, or a column with no field.
	case in.dialect != query.MySQL:
		in.keys = []uniqueKey{named}
	case !slices.ContainsFunc(in.keys, func(k uniqueKey) bool { return slices.Equal(k.columns, named.columns) }):
		in.keys = append(slices.Clip(in.keys), named)
	}
}

// meet locks the existing rows, and makes the clause that updates just those.
func (in *insert) meet(conflict clause.OnConflict, own int) (err error) {
	if in.existing, err = in.lockByKeys(); err != nil {
		return err
	}
	rows := in.existing.rows
	if err := in.load(in.table, access.Update, rows); err != nil {
		return err
	}
	if visible, err := in.keepAllowed(access.View, rows); err != nil {
		return err
	} else if len(visible) < len(rows) {
		return denied(access.Create, in.table, "its key is taken")
	}
	if in.conflict = conflict; !in.overwrites {
		return nil
	}
	if err := in.readsNothingHidden(rows, sequence(conflict.Where, " ", conflict.TargetWhere)); err != nil {
		return err
	}
	input := map[row]int{}
	for i, r := range in.match(rows) {
		input[r] = i
	}
	set, named, err := in.protect(rows, conflict.DoUpdates, func(i int, f *schema.Field, r row) bool {
		at, known := input[r]
		return i >= own && known && in.blank[at][f.DBName] && !in.selected(f)
	})
	if err != nil {
		return err
	}
	in.named, in.conflict.DoUpdates = named, set
	if in.dialect == query.MySQL {
		for i, a := range set {
			set[i].Value = in.choose(rows, in.assigned(a.Value), sequence(ownColumn(a.Column.Name)))
		}
		return nil
	}
	test := in.amongRows(rows)
	if len(conflict.Where.Exprs) > 0 {
		test = sequence(test, " AND (", conflict.Where, ")")
	}
	in.conflict.Where = clause.Where{Exprs: []clause.Expression{test}}
	return nil
}

// updates returns the changes to existing rows, and checks that no input was lost.
func (in *insert) updates(written *rowSet) (changes []change, err error) {
	if !in.upserts {
		return nil, nil
	}
	var changed, concealed int64
	for _, stored := range in.existing.rows {
		proposed := written.find(stored)
		if proposed == nil {
			if in.dialect == query.MySQL {
				return nil, in.keyChanged()
			}
			continue
		}
		same, named := in.sameRow(stored, proposed), in.named[stored]
		if !same {
			changed++
		} else if len(named) > 0 {
			concealed++
		}
		if same && len(named) == 0 && (!in.overwrites || ofAssociation(in.stmt)) {
			in.table.shareRelations(stored, proposed)
			continue
		}
		changes = append(changes, change{stored: stored, proposed: proposed, named: named})
	}
	if in.overwrites && in.dialect != query.MySQL && in.setsKey() {
		// A row whose key has changed would look like a new one.
		keys := in.table.schema.PrimaryFieldDBNames
		if left, err := in.selectByKey(in.table, keys, in.table.keysOf(in.existing.rows)); err != nil {
			return nil, err
		} else if len(left) < len(in.existing.rows) {
			return nil, in.keyChanged()
		}
	}
	if in.lostInput(changed) {
		return nil, errUnaccounted
	}
	if in.dialect == query.MySQL {
		in.affected += 2 * concealed // The count of changed rows must not tell whether a hidden value was guessed.
	}
	return changes, nil
}

func (in *insert) setsKey() bool {
	return slices.ContainsFunc(in.conflict.DoUpdates, func(a clause.Assignment) bool {
		f := in.shapes[in.table].column(a.Column.Name)
		return f == nil || f.PrimaryKey
	})
}

// lostInput reports whether an input met a row that was not locked for it, or wrote one that was not found.
func (in *insert) lostInput(changed int64) bool {
	if in.dialect == query.MySQL {
		// MySQL counts 1 for a new row and 2 for a changed one, so a smaller count means that another made a "new" row.
		if slices.Contains(in.of, nil) || in.affected < int64(len(in.created.rows))+2*changed {
			return true
		}
	}
	if !in.overwrites {
		return false
	}
	inputs := map[row]int{}
	for _, r := range in.of {
		if inputs[r]++; r == nil || inputs[r] > 1 && in.existing.find(r) == nil {
			return true
		}
	}
	return false
}
