package guard

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/waaseyaa/accessgen/adapters/gormauth"
	"github.com/waaseyaa/accessgen/integration/guard/internal/office"
	"github.com/waaseyaa/accessgen/integration/guard/internal/officedb"
	"github.com/waaseyaa/accessgen/runtime/access"
)

// A writeCase is a write by one account.
type writeCase struct {
	name  string
	as    *office.User
	write func(tx *gorm.DB) error
	err   error
	// query gives one column, and want is its rows. With no query, the write must change nothing.
	query, want string
}

type columns = map[string]any

func docRow(id int64) *office.Doc { return &office.Doc{ID: id} }

func newDoc(owner int64, title string) *office.Doc {
	return &office.Doc{OrgID: 1, OwnerID: owner, Title: title}
}

// affects returns an error unless the statement has written n rows.
func affects(n int64, tx *gorm.DB) error {
	if tx.Error == nil && tx.RowsAffected != n {
		return fmt.Errorf("RowsAffected is %d, want %d", tx.RowsAffected, n)
	}
	return tx.Error
}

// edited reads a doc through the guard, changes it and saves it.
func edited(id int64, change func(*office.Doc), preloads ...string) func(*gorm.DB) error {
	return func(tx *gorm.DB) error {
		var doc office.Doc
		read := tx
		for _, name := range preloads {
			read = read.Preload(name)
		}
		if err := read.First(&doc, id).Error; err != nil {
			return err
		}
		change(&doc)
		return tx.Save(&doc).Error
	}
}

func upserting(tx *gorm.DB, key string, set ...string) *gorm.DB {
	target := []clause.Column{{Name: key}}
	return tx.Clauses(clause.OnConflict{Columns: target, DoUpdates: clause.AssignmentColumns(set)})
}

func createCases() []writeCase {
	ann, bob, cat, eve, denied := officedb.Ann, officedb.Bob, officedb.Cat, officedb.Eve, access.ErrDenied
	const newTitles = "SELECT title FROM docs WHERE id > 8 ORDER BY id"
	return []writeCase{
		{"create leaves a default unasked", bob, func(tx *gorm.DB) error {
			doc := newDoc(2, "New")
			if err := affects(1, tx.Create(doc)); err != nil {
				return err
			}
			return tx.Where("title = 'New'").First(&office.Doc{}, doc.ID).Error
		}, nil, "SELECT status FROM docs WHERE slug = 'new'", "[open]"},
		{"create asks about a field that is set", bob, func(tx *gorm.DB) error {
			return tx.Create(&office.Doc{OrgID: 1, OwnerID: 2, Status: "done"}).Error
		}, denied, "", ""},
		{"create by a reader", cat, func(tx *gorm.DB) error { return tx.Create(newDoc(3, "x")).Error }, denied, "", ""},
		{"create if revoked", eve, func(tx *gorm.DB) error { return tx.Create(newDoc(5, "x")).Error }, denied, "", ""},
		{"create is decided as stored", bob, func(tx *gorm.DB) error {
			return tx.Omit("OwnerID").Create(newDoc(2, "x")).Error
		}, denied, "", ""},
		{"create a slice, one with an id", bob, func(tx *gorm.DB) error {
			docs := []*office.Doc{newDoc(2, "a"), newDoc(2, "b")}
			if err := affects(2, tx.Create(docs)); err != nil || docs[1].ID != docs[0].ID+1 {
				return fmt.Errorf("the ids are %d and %d: %w", docs[0].ID, docs[1].ID, err)
			}
			return tx.Create([]*office.Memo{{ID: 900, AuthorID: 2}, {AuthorID: 2}}).Error
		}, nil, newTitles, "[a b]"},
		{"one bad row in a later batch", bob, func(tx *gorm.DB) error {
			return tx.Transaction(func(tx *gorm.DB) error {
				return tx.CreateInBatches([]*office.Doc{newDoc(2, "a"), newDoc(2, "b"), newDoc(1, "c")}, 2).Error
			})
		}, denied, "", ""},
		{"create from maps", bob, func(tx *gorm.DB) error {
			return errors.Join(
				tx.Model(&office.Doc{}).Create(columns{"OrgID": 1, "owner_id": 2, "title": "a"}).Error,
				tx.Table("docs").Create(columns{"org_id": 1, "owner_id": 2, "title": gorm.Expr("lower('B')")}).Error,
				tx.Model(&office.Doc{}).Create([]columns{{"org_id": 1, "owner_id": 2, "title": "c"}}).Error)
		}, nil, newTitles, "[a b c]"},
		{"a map cannot name another's id", bob, func(tx *gorm.DB) error {
			return tx.Table("docs").Create(columns{"org_id": gorm.Expr("1 + 1"), "owner_id": 2}).Error
		}, denied, "", ""},
		{"FirstOrCreate", bob, func(tx *gorm.DB) error {
			return tx.Where(newDoc(2, "rival")).FirstOrCreate(&office.Doc{}).Error
		}, nil, newTitles, "[rival]"},
		{"a membership does not authorise itself", bob, func(tx *gorm.DB) error {
			return tx.Create(&office.Membership{OrgID: 2, UserID: 2, Role: office.Admin}).Error
		}, denied, "", ""},
		{"an admin adds members", ann, func(tx *gorm.DB) error {
			members := []office.Membership{{OrgID: 1, UserID: 8, Role: "a"}, {OrgID: 1, UserID: 9, Role: "b"}}
			if err := affects(2, tx.Create(&members)); err != nil {
				return err
			}
			return tx.Where("user_id = 9").First(&office.Membership{}, members[1].ID).Error
		}, nil, "SELECT role FROM memberships WHERE id > 6 ORDER BY id", "[a b]"},
		{"a lookup allows", bob, func(tx *gorm.DB) error {
			return tx.Create(&office.Comment{DocID: 1, AuthorID: 2, Body: "hi"}).Error
		}, nil, "SELECT body FROM comments WHERE id > 6", "[hi]"},
		{"a lookup refuses", cat, func(tx *gorm.DB) error {
			return tx.Create(&office.Comment{DocID: 1, AuthorID: 3}).Error
		}, denied, "", ""},
		{"create with associations", bob, func(tx *gorm.DB) error {
			doc := newDoc(2, "a")
			doc.Comments = []office.Comment{{AuthorID: 2, Body: "c"}}
			doc.Tags = []office.Tag{{ID: 1, OrgID: 1, Name: "red"}, {ID: 50, OrgID: 1, Name: "pink"}}
			return tx.Create(doc).Error
		}, nil, "SELECT tag_id FROM doc_tags WHERE doc_id > 8 ORDER BY 1", "[1 50]"},
		{"a refused association undoes its owner", bob, func(tx *gorm.DB) error {
			doc := newDoc(2, "a")
			doc.Comments, doc.Tags = []office.Comment{{AuthorID: 1}}, []office.Tag{{OrgID: 1, Name: "pink"}}
			return tx.Create(doc).Error
		}, denied, "", ""},
		{"a table that rules read", ann, func(tx *gorm.DB) error {
			return tx.Create(&office.Ban{OrgID: 1, UserID: 2}).Error
		}, denied, "", ""},
		{"an entity on another table", ann, func(tx *gorm.DB) error {
			return tx.Table("events").Create(&office.Memo{}).Error
		}, gormauth.ErrUnchecked, "", ""},
		{"a modifier", ann, func(tx *gorm.DB) error {
			return tx.Clauses(clause.Insert{Modifier: "OR REPLACE"}).Create(&office.Memo{ID: 3, AuthorID: 1}).Error
		}, gormauth.ErrUnchecked, "", ""},
	}
}

func upsertCases() []writeCase {
	ann, bob, cat, denied := officedb.Ann, officedb.Bob, officedb.Cat, access.ErrDenied
	return []writeCase{
		{"Save keeps hidden values", bob, edited(1, func(d *office.Doc) { d.Title = "x" }), nil,
			"SELECT title FROM docs WHERE secret = 's1' AND budget = 10", "[x]"},
		{"Save clears a visible one", bob, edited(2, func(d *office.Doc) { d.Secret = "" }), nil,
			"SELECT id FROM docs WHERE secret = ''", "[2]"},
		{"Save of a right guess", bob, edited(1, func(d *office.Doc) { d.Secret = "s1" }), denied, "", ""},
		{"Save with all that is loaded", bob,
			edited(1, func(d *office.Doc) { d.Title = "x" }, "Org.Members", "Folder", "Tags", "Comments"), nil,
			"SELECT title FROM docs WHERE id = 1", "[x]"},
		{"Save of a slice keeps hidden values", bob, func(tx *gorm.DB) error {
			var docs []office.Doc
			if err := tx.Order("id").Find(&docs, []int{1, 2}).Error; err != nil {
				return err
			}
			docs[1].Secret = ""
			docs = append(docs, office.Doc{ID: 20, OrgID: 1, OwnerID: 2, Secret: "new"})
			return tx.Save(&docs).Error
		}, nil, "SELECT secret FROM docs WHERE id IN (1, 2, 20) ORDER BY id", "[s1  new]"},
		{"Save onto a hidden row", bob, func(tx *gorm.DB) error {
			return tx.Save(&office.Doc{ID: 6, OrgID: 1, OwnerID: 2}).Error
		}, denied, "", ""},
		{"Save of a new id", bob, func(tx *gorm.DB) error {
			return tx.Save(&office.Doc{ID: 30, OrgID: 1, OwnerID: 2, Title: "x"}).Error
		}, nil, "SELECT title FROM docs WHERE id = 30", "[x]"},
		{"an upsert by a unique key", bob, func(tx *gorm.DB) error {
			tags := []office.Tag{{OrgID: 1, Name: "red"}, {OrgID: 1, Name: "pink"}}
			return upserting(tx, "name", "org_id").Create(&tags).Error
		}, nil, "SELECT name FROM tags ORDER BY id", "[red blue green pink]"},
		{"an upsert onto a hidden unique key", bob, func(tx *gorm.DB) error {
			return upserting(tx, "name", "org_id").Create(&office.Tag{OrgID: 1, Name: "green"}).Error
		}, denied, "", ""},
		{"an upsert that changes nothing is asked", cat, func(tx *gorm.DB) error {
			return upserting(tx, "name", "org_id").Create(&office.Tag{OrgID: 1, Name: "red"}).Error
		}, denied, "", ""},
		{"an upsert of a right guess", bob, func(tx *gorm.DB) error {
			return upserting(tx, "id", "secret").Create(&office.Doc{ID: 1, Secret: "s1"}).Error
		}, denied, "", ""},
		{"an upsert cannot change a key", bob, func(tx *gorm.DB) error {
			return upserting(tx, "name", "id").Create(&office.Tag{ID: 70, OrgID: 1, Name: "red"}).Error
		}, denied, "", ""},
		{"doing nothing", cat, func(tx *gorm.DB) error {
			return tx.Clauses(clause.OnConflict{DoNothing: true}).Create(&office.Tag{OrgID: 2, Name: "red"}).Error
		}, nil, "", ""},
		{"doing nothing to a hidden row", bob, func(tx *gorm.DB) error {
			return tx.Clauses(clause.OnConflict{DoNothing: true}).Create(&office.Tag{ID: 3, OrgID: 1}).Error
		}, denied, "", ""},
		{"doing nothing still asks about new rows", bob, func(tx *gorm.DB) error {
			tags := []office.Tag{{OrgID: 1, Name: "red"}, {OrgID: 2, Name: "pink"}}
			return tx.Clauses(clause.OnConflict{DoNothing: true}).Create(&tags).Error
		}, denied, "", ""},
		{"appending members", ann, func(tx *gorm.DB) error {
			return tx.Model(&office.Org{ID: 1}).Association("Members").Append(&office.Membership{UserID: 9, Role: "a"})
		}, nil, "SELECT role FROM memberships WHERE id > 6", "[a]"},
		{"appending another's comment", bob, func(tx *gorm.DB) error {
			return tx.Model(docRow(2)).Association("Comments").Append(&office.Comment{ID: 1})
		}, denied, "", ""},
	}
}

func updateCases() []writeCase {
	ann, bob, cat, denied := officedb.Ann, officedb.Bob, officedb.Cat, access.ErrDenied
	const changed = "SELECT id FROM docs WHERE title = 'x' ORDER BY id"
	docs := func(tx *gorm.DB) *gorm.DB { return tx.Model(&office.Doc{}) }
	return []writeCase{
		{"update", bob, func(tx *gorm.DB) error {
			return affects(1, tx.Model(docRow(1)).Updates(office.Doc{Title: "x"}))
		}, nil, changed, "[1]"},
		{"update by a reader", cat, func(tx *gorm.DB) error {
			return tx.Model(docRow(1)).Update("title", "x").Error
		}, denied, "", ""},
		{"a hidden row does not exist", bob, func(tx *gorm.DB) error {
			return affects(1, docs(tx).Where("id = 3").Or("id = 6").Or("id = 2").UpdateColumn("title", "x"))
		}, nil, changed, "[2]"},
		{"one refused row refuses all", bob, func(tx *gorm.DB) error {
			return docs(tx).Where("org_id = 1").Update("title", "x").Error
		}, denied, "", ""},
		{"Only", bob, func(tx *gorm.DB) error {
			return docs(tx).Scopes(gormauth.Only(access.Update)).Where("score > 0").Update("title", "x").Error
		}, nil, changed, "[1 2]"},
		{"no condition", ann, func(tx *gorm.DB) error {
			return docs(tx).Update("title", "x").Error
		}, gorm.ErrMissingWhereClause, "", ""},
		{"an expression is decided as stored", bob, func(tx *gorm.DB) error {
			return tx.Model(docRow(2)).Update("public", gorm.Expr("NOT public")).Error
		}, denied, "", ""},
		{"a move out of sight", bob, func(tx *gorm.DB) error {
			return tx.Table("docs").Where("id = 2").Update("org_id", gorm.Expr("org_id + 1")).Error
		}, denied, "", ""},
		{"a key cannot change", ann, func(tx *gorm.DB) error {
			return tx.Model(docRow(2)).Update("id", 90).Error
		}, denied, "", ""},
		{"naming a hidden field with its own value", bob, func(tx *gorm.DB) error {
			return tx.Model(docRow(1)).Update("secret", "s1").Error
		}, denied, "", ""},
		{"copying a hidden field", bob, func(tx *gorm.DB) error {
			return tx.Model(docRow(1)).Update("title", gorm.Expr("docs.secret")).Error
		}, denied, "", ""},
		{"computing with a visible one", bob, func(tx *gorm.DB) error {
			return tx.Model(docRow(2)).Update("budget", gorm.Expr("budget + ?", 1)).Error
		}, nil, "SELECT budget FROM docs WHERE id = 2", "[21]"},
		{"filtering by a hidden field", bob, func(tx *gorm.DB) error {
			return affects(1, docs(tx).Where("secret IN ?", []string{"s1", "s2"}).Update("title", "x"))
		}, nil, changed, "[2]"},
		{"subqueries are guarded", bob, func(tx *gorm.DB) error {
			return tx.Model(&office.Comment{}).Where("author_id = 2 AND doc_id IN (?)", docs(tx).Select("id")).
				Update("body", docs(tx).Select("max(secret)")).Error
		}, nil, "SELECT body FROM comments WHERE id = 2", "[s4]"},
		{"SQL text in a value", bob, func(tx *gorm.DB) error {
			return tx.Model(&office.Comment{ID: 2}).Update("body", gorm.Expr("(SELECT max(secret) FROM docs)")).Error
		}, gormauth.ErrUnchecked, "", ""},
		{"SQL text in another table's write", bob, func(tx *gorm.DB) error {
			return tx.Table("events").Create(columns{"text": gorm.Expr("(SELECT max(secret) FROM docs)")}).Error
		}, gormauth.ErrUnchecked, "", ""},
		{"a value that ends in a comment", bob, func(tx *gorm.DB) error {
			return tx.Model(&office.Comment{ID: 2}).Update("body", gorm.Expr("'x' -- note")).Error
		}, gormauth.ErrUnchecked, "", ""},
		{"an inexact rule", bob, func(tx *gorm.DB) error {
			return affects(1, tx.Model(&office.Memo{}).Where("id > 1").Update("body", "x"))
		}, nil, "SELECT id FROM memos WHERE body = 'x'", "[3]"},
		{"promoting oneself", bob, func(tx *gorm.DB) error {
			return tx.Model(&office.Membership{ID: 2}).Update("role", office.Admin).Error
		}, denied, "", ""},
		{"moving one's membership", ann, func(tx *gorm.DB) error {
			return tx.Model(&office.Membership{ID: 1}).Update("org_id", 2).Error
		}, denied, "", ""},
		{"stepping down", ann, func(tx *gorm.DB) error {
			return tx.Model(&office.Membership{ID: 1}).Update("role", office.Reader).Error
		}, nil, "SELECT role FROM memberships WHERE id = 1", "[reader]"},
		{"moving a folder", bob, func(tx *gorm.DB) error {
			return tx.Model(&office.Folder{ID: 4}).Update("parent_id", nil).Error
		}, nil, "SELECT id FROM folders WHERE parent_id IS NULL ORDER BY id", "[1 4 5]"},
		{"generics", bob, func(tx *gorm.DB) error {
			ctx := tx.Statement.Context
			_, err := gorm.G[office.Folder](tx).Where("id IN (4, 5)").Update(ctx, "name", "x")
			_, other := gorm.G[office.Folder](tx).Where("id IN (1, 2)").
				Set(clause.Assignment{Column: clause.Column{Name: "name"}, Value: "x"}).Update(ctx)
			return errors.Join(err, other)
		}, nil, "SELECT id FROM folders WHERE name = 'x' ORDER BY id", "[1 4]"},
	}
}

func deleteCases() []writeCase {
	ann, bob, cat, denied := officedb.Ann, officedb.Bob, officedb.Cat, access.ErrDenied
	const gone = "SELECT id FROM docs WHERE deleted_at IS NOT NULL ORDER BY id"
	const tags = "SELECT tag_id FROM doc_tags WHERE doc_id = 2 ORDER BY 1"
	return []writeCase{
		{"soft delete", bob, func(tx *gorm.DB) error {
			return affects(1, tx.Delete(&office.Doc{}, []int{2, 3, 6}))
		}, nil, gone, "[2 5]"},
		{"delete of another's", bob, func(tx *gorm.DB) error { return tx.Delete(docRow(1)).Error }, denied, "", ""},
		{"delete by an update", bob, func(tx *gorm.DB) error {
			return tx.Model(docRow(1)).Update("deleted_at", officedb.Now).Error
		}, denied, "", ""},
		{"restore", bob, func(tx *gorm.DB) error {
			return tx.Unscoped().Model(docRow(5)).Update("deleted_at", nil).Error
		}, nil, gone, "[]"},
		{"restoring one's own membership", officedb.Eve, func(tx *gorm.DB) error {
			return affects(0, tx.Unscoped().Model(&office.Membership{ID: 5}).Update("deleted_at", nil))
		}, nil, "", ""},
		{"hard delete", bob, func(tx *gorm.DB) error {
			return affects(2, tx.Unscoped().Where("id IN (2, 5, 6)").Delete(&office.Doc{}))
		}, nil, "SELECT id FROM docs ORDER BY id", "[1 3 4 6 7 8]"},
		{"delete with no condition", ann, func(tx *gorm.DB) error {
			return tx.Delete(&office.Comment{}).Error
		}, gorm.ErrMissingWhereClause, "", ""},
		{"links go with a doc that cannot be updated", bob, func(tx *gorm.DB) error {
			return tx.Select("Tags").Delete(docRow(4)).Error
		}, nil, "SELECT tag_id FROM doc_tags WHERE doc_id = 4", "[]"},
		{"delete with associations", ann, func(tx *gorm.DB) error {
			return tx.Select(clause.Associations).Delete(docRow(1)).Error
		}, nil, "SELECT id FROM comments ORDER BY id", "[3 4 5 6]"},
		{"a refused delete keeps its associations", bob, func(tx *gorm.DB) error {
			return tx.Select("Tags").Delete(docRow(1)).Error
		}, denied, "", ""},
		{"replacing links", bob, func(tx *gorm.DB) error {
			return tx.Model(docRow(2)).Association("Tags").Replace(&office.Tag{ID: 2, OrgID: 1, Name: "blue"})
		}, nil, tags, "[2]"},
		{"a reader's link", cat, func(tx *gorm.DB) error {
			return tx.Create(&officedb.DocTag{DocID: 2, TagID: 2}).Error
		}, denied, "", ""},
		{"a link of a hidden row", bob, func(tx *gorm.DB) error {
			return tx.Table("doc_tags").Create(columns{"doc_id": 6, "tag_id": 1}).Error
		}, denied, "", ""},
		{"a reader's unlink", cat, func(tx *gorm.DB) error {
			return tx.Model(docRow(2)).Association("Tags").Clear()
		}, denied, "", ""},
		{"a hidden row's links do not exist", bob, func(tx *gorm.DB) error {
			return affects(0, tx.Where("doc_id = 6").Delete(&officedb.DocTag{}))
		}, nil, "", ""},
		{"moving a link to a locked doc", bob, func(tx *gorm.DB) error {
			return tx.Table("doc_tags").Where("doc_id = 1 AND tag_id = 2").Update("doc_id", 4).Error
		}, denied, "", ""},
		{"changing a link", bob, func(tx *gorm.DB) error {
			return tx.Table("doc_tags").Where("doc_id IN (2, 6)").Update("tag_id", 2).Error
		}, nil, tags, "[2]"},
		{"lifting a ban", cat, func(tx *gorm.DB) error { return tx.Delete(&office.Ban{ID: 1}).Error }, denied, "", ""},
	}
}

func guardedForWrites(t *testing.T, db *officedb.DB) {
	t.Helper()
	if err := db.ORM.Use(gormauth.New(db.Az)); err != nil {
		t.Fatal(err)
	}
}

func (c writeCase) run(t *testing.T, tx, plain *gorm.DB) {
	t.Helper()
	before := officedb.Dump(t, plain)
	if err := c.write(tx.WithContext(access.WithAccount(context.Background(), c.as))); !errors.Is(err, c.err) {
		t.Errorf("%s: got %v, want %v", c.name, err, c.err)
	}
	if c.query == "" {
		if after := officedb.Dump(t, plain); after != before {
			t.Errorf("%s changed the database to\n%s", c.name, after)
		}
		return
	}
	var got []string
	if err := plain.Raw(c.query).Scan(&got).Error; err != nil || fmt.Sprint(got) != c.want {
		t.Errorf("%s left %v (%v), want %s", c.name, got, err, c.want)
	}
}

// Each case runs by itself, and then within a transaction that must stay usable.
func TestWrites(t *testing.T) {
	cases := slices.Concat(createCases(), upsertCases(), updateCases(), deleteCases())
	officedb.Each(t, func(t *testing.T, db *officedb.DB) {
		guardedForWrites(t, db)
		// A lookup that took a connection of its own would wait for ever.
		db.Pool.SetMaxOpenConns(1)
		for _, c := range cases {
			tx := db.ORM.Session(&gorm.Session{SkipDefaultTransaction: true}).Begin()
			c.run(t, tx, tx.WithContext(access.AsSystem(context.Background(), "test")))
			if err := tx.Rollback().Error; err != nil {
				t.Fatal(err)
			}
			if c.run(t, db.ORM, db.Plain); c.query != "" {
				db.Reset(t)
			}
		}
	})
}
