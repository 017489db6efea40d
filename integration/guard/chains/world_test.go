package chains

// This file makes the contents of a database, and works out in memory what an account sees of them.

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"gorm.io/gorm"

	"github.com/waaseyaa/accessgen/integration/guard/internal/office"
	"github.com/waaseyaa/accessgen/integration/guard/internal/officedb"
	"github.com/waaseyaa/accessgen/runtime/access"
)

const (
	orgs, folders, docs, comments, tags, memos = 3, 8, 16, 14, 6, 6
	// Every id that a database gives is above fresh, and every id of a world is below it.
	fresh = 1000
)

var (
	users = []*office.User{officedb.Ann, officedb.Bob, officedb.Cat, officedb.Dan, officedb.Eve}
	roles = []string{office.Reader, office.Editor, office.Admin}
	// Texts come from few words, so that conditions often match.
	words = []string{"", "ash", "birch", "cedar"}
)

func pick[T any](r *rand.Rand, from ...T) T { return from[r.IntN(len(from))] }

// newWorld draws rows. The first org always has an admin, an editor and a reader, and most of the docs.
func newWorld(r *rand.Rand) officedb.Rows {
	var w officedb.Rows
	earlier := officedb.Now.Add(-time.Hour)
	id := func(n int64) int64 { return 1 + r.Int64N(n) }
	org := func() int64 { return pick[int64](r, 1, 1, 1, 2, 3) }
	user := func() int64 { return pick(r, users...).ID }
	deleted := func() gorm.DeletedAt {
		if r.IntN(6) > 0 {
			return gorm.DeletedAt{}
		}
		return gorm.DeletedAt{Time: earlier, Valid: true}
	}
	optional := func(n int64) *int64 {
		if n == 0 || r.IntN(4) == 0 {
			return nil
		}
		return new(id(n))
	}
	for o := int64(1); o <= orgs; o++ {
		w.Orgs = append(w.Orgs, office.Org{ID: o, Name: pick(r, words...)})
		for i, u := range users {
			m := office.Membership{ID: int64(len(w.Memberships) + 1), OrgID: o, UserID: u.ID}
			if o == 1 && i < len(roles) {
				m.Role = roles[len(roles)-1-i]
			} else if m.Role, m.DeletedAt = pick(r, roles...), deleted(); r.IntN(2) == 0 {
				continue
			}
			w.Memberships = append(w.Memberships, m)
		}
		w.Bans = append(w.Bans, office.Ban{ID: o, OrgID: o, UserID: user()})
	}
	for i := int64(1); i <= folders; i++ {
		// A parent has a lower id, so there is no ring.
		w.Folders = append(w.Folders, office.Folder{
			ID: i, OrgID: org(), ParentID: optional(i - 1), OwnerID: user(), Name: pick(r, words...),
			Private: r.IntN(5) == 0,
		})
	}
	for i := int64(1); i <= tags; i++ {
		w.Tags = append(w.Tags, office.Tag{ID: i, OrgID: org(), Name: fmt.Sprint("tag", i)})
	}
	for i := int64(1); i <= docs; i++ {
		d := office.Doc{
			ID: i, OrgID: org(), FolderID: optional(folders), OwnerID: user(), Title: pick(r, words...),
			Score: r.Int64N(4),
			Draft: r.IntN(5) == 0, Public: r.IntN(4) == 0, Locked: r.IntN(5) == 0, Secret: pick(r, words[1:]...),
			Budget: optional(3), Status: pick(r, "open", "done"), CreatedAt: earlier, UpdatedAt: earlier,
			DeletedAt: deleted(),
		}
		w.Docs = append(w.Docs, d)
		for _, tag := range w.Tags {
			if tag.OrgID == d.OrgID && r.IntN(2) == 0 {
				w.DocTags = append(w.DocTags, officedb.DocTag{DocID: i, TagID: tag.ID})
			}
		}
	}
	for i := int64(1); i <= comments; i++ {
		w.Comments = append(w.Comments, office.Comment{ID: i, DocID: id(docs), AuthorID: user(),
			Body: pick(r, words...)})
	}
	for i := int64(1); i <= memos; i++ {
		to := pick(r, "", " ") + pick(r, users...).Name
		w.Memos = append(w.Memos, office.Memo{ID: i, AuthorID: user(), Recipient: to, Body: pick(r, words...)})
	}
	return w
}

// A key names a row. Only a row of doc_tags has a second id, its tag's.
type key struct {
	table   string
	id, tag int64
}

// A state holds a pointer to each row of a database, with no relation set. Its rows are never changed.
type state map[key]any

// load reads a database. It numbers new rows from fresh, since two databases need not give the same ids.
func load(t *testing.T, db *gorm.DB) state {
	t.Helper()
	s, renumbered := state{}, map[key]int64{}
	for _, rows := range []any{
		&[]office.Org{}, &[]office.Membership{}, &[]office.Folder{}, &[]office.Doc{}, &[]office.Tag{},
		&[]office.Comment{}, &[]officedb.DocTag{}, &[]office.Memo{}, &[]office.Ban{}, &[]office.Event{},
	} {
		found := db.Unscoped().Order("1").Find(rows)
		must(t, found.Error)
		table, next := found.Statement.Table, int64(fresh)
		for _, row := range reflect.ValueOf(rows).Elem().Seq2() {
			for field, parent := range map[string]string{"DocID": "docs", "TagID": "tags"} {
				if f := row.FieldByName(field); f.IsValid() && f.Int() > fresh {
					f.SetInt(renumbered[key{table: parent, id: f.Int()}])
				}
			}
			if link, ok := row.Addr().Interface().(*officedb.DocTag); ok {
				s[key{table, link.DocID, link.TagID}] = link
				continue
			}
			id := row.FieldByName("ID")
			if id.Int() > fresh {
				next++
				renumbered[key{table: table, id: id.Int()}] = next
				id.SetInt(next)
			}
			s[key{table: table, id: id.Int()}] = row.Addr().Interface()
		}
	}
	return s
}

func (s state) keys() []key {
	return slices.SortedFunc(maps.Keys(s), func(a, b key) int {
		return cmp.Or(cmp.Compare(a.table, b.table), cmp.Compare(a.id, b.id), cmp.Compare(a.tag, b.tag))
	})
}

func all[T any](s state) []T {
	var rows []T
	for _, k := range s.keys() {
		if row, ok := s[k].(*T); ok {
			rows = append(rows, *row)
		}
	}
	return rows
}

func (s state) rows() officedb.Rows {
	return officedb.Rows{
		Orgs: all[office.Org](s), Memberships: all[office.Membership](s), Folders: all[office.Folder](s),
		Docs: all[office.Doc](s), Comments: all[office.Comment](s), Tags: all[office.Tag](s),
		DocTags: all[officedb.DocTag](s), Memos: all[office.Memo](s), Bans: all[office.Ban](s),
	}
}

// differences lists the rows in which got is not want.
func differences(got, want state) string {
	var out strings.Builder
	both := maps.Clone(got)
	maps.Copy(both, want)
	for _, k := range both.keys() {
		if g, w := show(got[k]), show(want[k]); g != w {
			fmt.Fprintf(&out, "%v\n\t got %s\n\twant %s\n", k, g, w)
		}
	}
	return out.String()
}

func clone(row any) any {
	c := reflect.New(reflect.TypeOf(row).Elem())
	c.Elem().Set(reflect.ValueOf(row).Elem())
	return c.Interface()
}

// linked returns a copy of row with every relation that a rule reads, or nil if the row is no entity.
func (s state) linked(row any) access.Entity {
	entity, _ := clone(row).(access.Entity)
	switch e := entity.(type) {
	case *office.Org:
		e.Members = []office.Membership{}
		for _, row := range s {
			if m, ok := row.(*office.Membership); ok && m.OrgID == e.ID && !m.DeletedAt.Valid {
				e.Members = append(e.Members, *m)
			}
		}
	case *office.Membership:
		e.Org = parent[office.Org](s, "orgs", e.OrgID)
	case *office.Folder:
		if e.Org = parent[office.Org](s, "orgs", e.OrgID); e.ParentID != nil {
			e.Parent = parent[office.Folder](s, "folders", *e.ParentID)
		}
	case *office.Doc:
		e.Org = parent[office.Org](s, "orgs", e.OrgID)
	case *office.Comment:
		if d := parent[office.Doc](s, "docs", e.DocID); d != nil && !d.DeletedAt.Valid {
			e.Doc = d
		}
	}
	return entity
}

func parent[T any](s state, table string, id int64) *T {
	row, ok := s[key{table: table, id: id}]
	if !ok {
		return nil
	}
	linked, _ := any(s.linked(row)).(*T)
	return linked
}

// show prints a value with all that it points to. It leaves out zero fields, and sorts the slices that are fields,
// since a preload has no order.
func show(value any) string { return showValue(reflect.ValueOf(value), false) }

func showValue(v reflect.Value, unordered bool) string {
	if !v.IsValid() {
		return "nil"
	}
	switch x := v.Interface().(type) {
	case time.Time:
		return x.UTC().Format(time.DateTime)
	case []byte:
		return string(x)
	}
	var parts []string
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		return showValue(v.Elem(), unordered)
	case reflect.Struct:
		for field, value := range v.Fields() {
			if !value.IsZero() {
				parts = append(parts, field.Name+":"+showValue(value, true))
			}
		}
		unordered = false
	case reflect.Map:
		for name, value := range v.Seq2() {
			parts = append(parts, name.String()+":"+showValue(value, true))
		}
		unordered = true
	case reflect.Slice:
		for _, element := range v.Seq2() {
			parts = append(parts, showValue(element, false))
		}
	default:
		return fmt.Sprint(v.Interface())
	}
	if unordered {
		slices.Sort(parts)
	}
	return "{" + strings.Join(parts, " ") + "}"
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
