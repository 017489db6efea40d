package chains

// This file says what the guard should do, by asking the policies about rows in memory. It uses no list and no loader.

import (
	"context"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/waaseyaa/accessgen/integration/guard/internal/office"
	"github.com/waaseyaa/accessgen/integration/guard/internal/officedb"
	"github.com/waaseyaa/accessgen/runtime/access"
)

// A judge answers for one account on one world.
type judge struct {
	handler *access.Handler
	account access.Account
	stored  state
}

func (j *judge) check(op access.Operation, row any) access.Result {
	return j.handler.Check(context.Background(), j.account, op, j.stored.linked(row))
}

func (j *judge) may(op access.FieldOperation, row any, field string) bool {
	return j.handler.CheckField(context.Background(), j.account, op, j.stored.linked(row), field).Accessible()
}

// visible is what the account sees. A link goes with its doc, and any other table that is no entity's is whole.
func (j *judge) visible() state {
	seen := state{}
	for k, row := range j.stored {
		if _, ok := row.(access.Entity); ok && !j.check(access.View, row).IsAllowed() {
			continue
		}
		if doc := j.stored[key{table: "docs", id: k.id}]; k.table == "doc_tags" &&
			(doc == nil || !j.check(access.View, doc).IsAllowed()) {
			continue
		}
		seen[k] = clone(row)
		if d, ok := seen[k].(*office.Doc); ok {
			if !j.may(access.FieldView, row, "secret") {
				d.Secret = ""
			}
			if !j.may(access.FieldView, row, "budget") {
				d.Budget = nil
			}
		}
	}
	return seen
}

// A verdict is what must come of a write.
type verdict struct {
	// refusal is why the write must be refused, or nil if it must pass.
	refusal error
	// doubtful is set if the contract lets the guard refuse the write too.
	doubtful bool
	// after is the database once the write has passed.
	after state
}

// write judges a chain that took the copy from before to after.
func (j *judge) write(c *chain, before, after state) verdict {
	v := verdict{after: maps.Clone(j.stored), doubtful: c.doubtful}
	both := maps.Clone(before)
	maps.Copy(both, after)
	var written []key
	for _, k := range both.keys() {
		if show(before[k]) == show(after[k]) && !slices.Contains(c.targets, k) {
			continue
		}
		written = append(written, k)
		switch {
		case after[k] == nil:
			delete(v.after, k)
		case before[k] == nil:
			v.after[k] = after[k]
		default:
			v.after[k] = merge(j.stored[k], before[k], after[k])
		}
	}
	for _, k := range written {
		if before[k] == nil && j.stored[k] != nil {
			v.refusal = fmt.Errorf("%v: an upsert onto a hidden row: %w", k, access.ErrDenied)
		} else if err := j.row(c, &v, k); err != nil {
			v.refusal = fmt.Errorf("%v: %w", k, err)
		}
	}
	return v
}

// merge returns stored with the fields that differ between before and after, so a hidden field keeps its value.
func merge(stored, before, after any) any {
	merged := clone(stored)
	for field, value := range reflect.ValueOf(after).Elem().Fields() {
		if show(value.Interface()) != show(reflect.ValueOf(before).Elem().FieldByIndex(field.Index).Interface()) {
			reflect.ValueOf(merged).Elem().FieldByIndex(field.Index).Set(value)
		}
	}
	return merged
}

// row judges one row that was written.
func (j *judge) row(c *chain, v *verdict, k key) error {
	stored, proposed := j.stored[k], v.after[k]
	switch k.table {
	case "events":
		return nil
	case "bans":
		return fmt.Errorf("rules read this table: %w", access.ErrDenied)
	case "doc_tags":
		doc := j.stored[key{table: "docs", id: k.id}]
		if doc == nil {
			doc = v.after[key{table: "docs", id: k.id}]
		}
		if c.deletes {
			return j.check(access.Delete, doc).Err()
		}
		return j.check(access.Update, doc).Err()
	}
	if stored == nil {
		return j.create(v.after, proposed)
	}
	if c.deletes || proposed == nil {
		return j.check(access.Delete, stored).Err()
	}
	for _, field := range c.names {
		if !j.may(access.FieldView, stored, field) && !j.may(access.FieldEdit, stored, field) {
			return fmt.Errorf("the write names the hidden field %s: %w", field, access.ErrDenied)
		}
	}
	err := j.handler.CheckWrite(context.Background(), j.account, j.stored.linked(stored),
		j.stored.linked(proposed)).Err()
	if deletedAt(stored) == deletedAt(proposed) {
		return err
	}
	// An update that only deletes or restores may count as a delete alone.
	v.doubtful = v.doubtful || err != nil
	return j.check(access.Delete, stored).Err()
}

func (j *judge) create(after state, row any) error {
	// The rules see the world as it was, so that no membership grants itself. But a new comment may be on a new doc.
	world := maps.Clone(j.stored)
	for k, row := range after {
		if k.table == "docs" && world[k] == nil {
			world[k] = row
		}
	}
	proposed := world.linked(row)
	if d, ok := proposed.(*office.Doc); ok && d.Status == "open" {
		d.Status = "" // No chain creates a doc with this status, so it is the default, which is not asked.
	}
	return j.handler.CheckWrite(context.Background(), j.account, nil, proposed).Err()
}

func deletedAt(row any) string {
	if field := reflect.ValueOf(row).Elem().FieldByName("DeletedAt"); field.IsValid() {
		return show(field.Interface())
	}
	return ""
}

// high has a row with the id fresh in each table that chains create in. Storing it moves the counters past it.
func high() officedb.Rows {
	return officedb.Rows{
		Orgs: []office.Org{{ID: fresh}}, Memberships: []office.Membership{{ID: fresh}},
		Folders: []office.Folder{{ID: fresh}}, Docs: []office.Doc{{ID: fresh}}, Comments: []office.Comment{{ID: fresh}},
		Tags: []office.Tag{{ID: fresh}}, Memos: []office.Memo{{ID: fresh}}, Bans: []office.Ban{{ID: fresh}},
	}
}
