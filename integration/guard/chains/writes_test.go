package chains

// This file draws writes.

import (
	"fmt"
	"maps"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/waaseyaa/accessgen/integration/guard/internal/office"
)

// write runs one write.
func (c *chain) write() (done *gorm.DB) {
	switch c.IntN(10) {
	case 0, 1:
		return c.create()
	case 2:
		return c.save()
	case 3:
		return c.associate()
	case 4, 5:
		return c.remove()
	case 6:
		return c.updateOther()
	}
	return c.updateDocs()
}

// match notes as targets the rows of the copy that tx finds.
func (c *chain) match(t *table, where scope) {
	if !c.onCopy {
		return
	}
	var ids []int64
	if err := where(c.from(t)).Pluck("id", &ids).Error; err != nil {
		panic(err)
	}
	for _, id := range ids {
		c.targets = append(c.targets, key{table: t.name, id: id})
	}
}

// aim draws which rows of t to write: one, a few, or all that pass a filter.
func (c *chain) aim(t *table) scope {
	c.writes = t
	where := c.filter(t, 1, false)
	if c.oneIn(2) {
		ids := []int64{c.id(t), c.id(t)}[:1+c.IntN(2)]
		where = func(tx *gorm.DB) *gorm.DB { return tx.Where("id IN ?", ids) }
	}
	c.match(t, where)
	return where
}

// aimAt notes one row as the target, unless it is hidden or deleted.
func (c *chain) aimAt(t *table, id int64) {
	c.match(t, func(tx *gorm.DB) *gorm.DB { return tx.Where("id = ?", id) })
}

// user is most often the account itself.
func (c *chain) user() int64 { return pick(c.Rand, c.me, c.me, c.me, pick(c.Rand, users...).ID) }
func (c *chain) org() int64  { return pick(c.Rand, 1, 1, c.id(orgTable)) }

// outcome wraps the answer of a call that gives no *gorm.DB.
func outcome[N int | int64](affected N, err error) *gorm.DB {
	return &gorm.DB{RowsAffected: int64(affected), Error: err}
}

// assignment draws a column of docs, and its new value.
func (c *chain) assignment() (string, any) {
	values := map[string]any{
		"title": c.of(words...), "score": pick[any](c.Rand, c.number(), gorm.Expr("score + ?", 1)),
		"secret": c.of(words...), "budget": pick[any](c.Rand, nil, c.number()), "status": c.of("open", "done"),
		"draft": c.oneIn(2), "public": c.oneIn(2), "locked": c.oneIn(2),
		"org_id": c.org(), "owner_id": c.user(), "folder_id": c.id(folderTable),
	}
	column := c.of("title", "score", c.of(slices.Sorted(maps.Keys(values))...), c.of("secret", "budget", "status"))
	c.names = append(c.names, column)
	return column, values[column]
}

func (c *chain) updateDocs() (done *gorm.DB) {
	c.form = "docs"
	aimed := func() *gorm.DB { return c.aim(docTable)(c.from(docTable)) }
	c.one(map[string]func(){
		"Update":       func() { done = aimed().Update(c.assignment()) },
		"UpdateColumn": func() { done = aimed().UpdateColumn(c.assignment()) },
		"Update by model": func() {
			doc := &office.Doc{ID: c.id(docTable)}
			c.aimAt(docTable, doc.ID)
			done = c.db.Model(doc).Update(c.assignment())
		},
		"Updates map": func() {
			values := map[string]any{}
			for range 2 {
				column, value := c.assignment()
				values[column] = value
			}
			done = aimed().Updates(values)
		},
		"Updates struct": func() {
			values := office.Doc{Title: c.of(words[1:]...), Secret: c.of("", "", "ash"), Public: c.oneIn(5)}
			if values.Secret != "" {
				c.names = []string{"secret"}
			}
			done = aimed().Updates(values)
		},
		"Select Updates": func() {
			c.names = []string{c.of("title", "score", "secret", "budget", "locked")}
			done = aimed().Select(c.names[0]).
				Updates(office.Doc{Title: c.of(words...), Secret: c.of(words...), Public: true})
		},
		"Omit Updates": func() {
			done = aimed().Omit("secret").Updates(map[string]any{"title": c.of(words...), "secret": "omitted"})
		},
		"Update from a hidden field": func() {
			c.names = []string{"secret"}
			done = aimed().Update("title", gorm.Expr("secret"))
		},
		"Update all": func() {
			c.match(docTable, func(tx *gorm.DB) *gorm.DB { return tx })
			done = c.db.Session(&gorm.Session{AllowGlobalUpdate: true}).Model(&office.Doc{}).Update(c.assignment())
		},
		"Update with no condition": func() { done = c.from(docTable).Update("title", "all") },
		"Update deleted_at": func() {
			id, when := c.id(docTable), pick[any](c.Rand, nil, c.db.NowFunc())
			where := func(tx *gorm.DB) *gorm.DB { return tx.Unscoped().Where("id = ?", id) }
			c.match(docTable, where)
			done = where(c.from(docTable)).Update("deleted_at", when)
		},
		"Table Update": func() {
			// With no model, GORM knows of no soft delete.
			id := c.id(docTable)
			c.match(docTable, func(tx *gorm.DB) *gorm.DB { return tx.Unscoped().Where("id = ?", id) })
			done = c.db.Table("docs").Where("id = ?", id).Update(c.assignment())
		},
		"Returning": func() {
			c.returned = &[]office.Doc{}
			id := c.id(docTable)
			c.aimAt(docTable, id)
			tx := c.db.Model(c.returned).Where("id = ?", id)
			if c.db.Name() != "mysql" {
				tx = tx.Clauses(clause.Returning{})
			}
			done = tx.Update("score", c.number())
		},
		"Exec": func() {
			c.uncheckable = true
			done = c.db.Exec("UPDATE docs SET score = 9 WHERE id = ?", c.id(docTable))
		},
	})
	return done
}

func (c *chain) updateOther() (done *gorm.DB) {
	update := func(t *table, column string, value any) { done = c.aim(t)(c.from(t)).Update(column, value) }
	c.one(map[string]func(){
		"orgs Update":          func() { update(orgTable, "name", c.of(words...)) },
		"memberships Update":   func() { update(membershipTable, "role", c.of(roles...)) },
		"folders Update":       func() { update(folderTable, "name", c.of(words...)) },
		"comments Update":      func() { update(commentTable, "body", c.of(words...)) },
		"comments Update move": func() { update(commentTable, "doc_id", c.id(docTable)) },
		"tags Update":          func() { update(tagTable, "org_id", c.org()) },
		"memos Update":         func() { update(memoTable, "body", c.of(words...)) },
		"comments G Update": func() {
			id := c.id(commentTable)
			c.aimAt(commentTable, id)
			done = outcome(gorm.G[office.Comment](c.root()).Where("id = ?", id).Update(c.ctx, "body", c.of(words...)))
		},
		"folders Update move": func() {
			folder := &office.Folder{ID: 2 + c.Int64N(folders-1)}
			c.aimAt(folderTable, folder.ID)
			done = c.db.Model(folder).Updates(map[string]any{"parent_id": 1 + c.Int64N(folder.ID-1),
				"private": c.oneIn(2)})
		},
	})
	return done
}

func (c *chain) newDoc() office.Doc {
	return office.Doc{
		OrgID: c.org(), OwnerID: c.user(), Title: c.of("Ash", "Birch"), Secret: c.of(words...),
		Public: c.oneIn(6), Draft: c.oneIn(4), Status: c.of("", "", "", "done"),
	}
}

// newTag is a stored tag, which may be hidden, or one that is not stored yet.
func (c *chain) newTag() office.Tag {
	if c.oneIn(3) {
		return office.Tag{OrgID: c.org(), Name: fmt.Sprint("new", c.Int64())}
	}
	id := c.id(tagTable)
	if tag, ok := c.seen[key{table: "tags", id: id}].(*office.Tag); ok {
		return *tag
	}
	return office.Tag{ID: id, OrgID: c.org(), Name: fmt.Sprint("tag", id)}
}

func (c *chain) create() (done *gorm.DB) {
	doc := c.newDoc()
	c.one(map[string]func(){
		"docs Create":       func() { done = c.db.Create(&doc) },
		"docs Create slice": func() { done = c.db.Create(&[]office.Doc{doc, c.newDoc()}) },
		"docs CreateInBatches": func() {
			done = c.db.Session(&gorm.Session{}).CreateInBatches([]office.Doc{doc, doc, c.newDoc()}, 2)
			c.statements = true
		},
		"docs Create map": func() {
			done = c.from(docTable).Create(map[string]any{"org_id": doc.OrgID, "owner_id": doc.OwnerID,
				"public": doc.Public})
		},
		"docs Select Create": func() { done = c.db.Select("OrgID", "OwnerID", "Title").Create(&doc) },
		"docs Create with comments": func() {
			doc.Comments = []office.Comment{{AuthorID: c.user(), Body: "with its doc"}}
			done = c.db.Create(&doc)
		},
		"docs Create with tags": func() {
			doc.Tags = []office.Tag{c.newTag()}
			done = c.db.Create(&doc)
		},
		"docs Create refused by a hook": func() {
			doc.Title = "untitled"
			done = c.db.Create(&doc)
		},
		"docs FirstOrCreate": func() {
			like := office.Doc{OrgID: doc.OrgID, Secret: c.of(words[1:]...), Score: c.number()}
			done = c.db.Where(like).Attrs(office.Doc{OwnerID: doc.OwnerID}).FirstOrCreate(&office.Doc{})
		},
		"docs G Create": func() { done = outcome(0, gorm.G[office.Doc](c.root()).Create(c.ctx, &doc)) },
		"comments Create": func() {
			done = c.db.Create(&office.Comment{DocID: c.id(docTable), AuthorID: c.user(), Body: "new"})
		},
		"folders Create": func() {
			done = c.db.Create(&office.Folder{OrgID: c.org(), OwnerID: c.user(), ParentID: new(c.id(folderTable))})
		},
		"memberships Create": func() {
			done = c.db.Create(&office.Membership{OrgID: c.id(orgTable), UserID: c.user(), Role: office.Admin})
		},
		"memos Create":  func() { done = c.db.Create(&office.Memo{AuthorID: c.user(), Body: "new"}) },
		"bans Create":   func() { done = c.db.Create(&office.Ban{OrgID: c.org(), UserID: c.user()}) },
		"events Create": func() { done = c.db.Create(&office.Event{Text: "by hand"}) },
	})
	return done
}

// edited is a doc as the account read it, with a change. If the account cannot read it, it is made up.
func (c *chain) edited(id int64) office.Doc {
	doc := c.newDoc()
	if seen, ok := c.seen[key{table: "docs", id: id}].(*office.Doc); ok {
		doc = *seen
	}
	doc.ID, doc.Title = id, c.of(words...)
	switch c.IntN(8) {
	case 0:
		doc.Secret = c.of(words[1:]...)
		c.names = []string{"secret"}
	case 1:
		doc.Public = true
	case 2:
		doc.OrgID = c.org()
	}
	return doc
}

func (c *chain) save() (done *gorm.DB) {
	c.form, c.uncounted = "docs", true
	// The last id is free.
	doc := c.edited(1 + c.Int64N(docs+1))
	target := func(id int64) {
		c.match(docTable, func(tx *gorm.DB) *gorm.DB { return tx.Unscoped().Where("id = ?", id) })
	}
	id := []clause.Column{{Name: "id"}}
	c.one(map[string]func(){
		"Save": func() {
			c.statements = true // An update that matches nothing, and then an upsert.
			target(doc.ID)
			done = c.db.Save(&doc)
		},
		"Save slice": func() {
			target(doc.ID)
			done = c.db.Save(&[]office.Doc{doc})
		},
		"upsert": func() {
			target(doc.ID)
			c.names = []string{c.of("title", "title", "secret")}
			done = c.db.Clauses(clause.OnConflict{Columns: id, DoUpdates: clause.AssignmentColumns(c.names)}).
				Create(&doc)
		},
		"upsert of nothing": func() {
			// If the doc is there it is not written, but the guard may still ask whether it could be.
			c.doubtful = c.seen[key{table: "docs", id: doc.ID}] != nil
			done = c.db.Clauses(clause.OnConflict{DoNothing: true}).Create(&doc)
		},
	})
	return done
}

// liveDoc returns a doc that the account could have read, if there is one.
func (c *chain) liveDoc() (*office.Doc, bool) {
	live := slices.DeleteFunc(all[office.Doc](c.seen), func(d office.Doc) bool { return d.DeletedAt.Valid })
	if len(live) == 0 {
		return nil, false
	}
	return new(pick(c.Rand, live...)), true
}

func (c *chain) associate() *gorm.DB {
	doc, ok := c.liveDoc()
	if !ok {
		return c.create()
	}
	var err error
	tag, association := c.newTag(), c.db.Model(doc).Association
	c.one(map[string]func(){
		"Tags Append": func() {
			c.aimAt(docTable, doc.ID)
			err = association("Tags").Append(&tag)
		},
		"Tags Replace": func() {
			c.aimAt(docTable, doc.ID)
			err = association("Tags").Replace(&tag)
		},
		"Tags Delete": func() { err = association("Tags").Delete(&office.Tag{ID: c.id(tagTable)}) },
		"Tags Clear":  func() { err = association("Tags").Clear() },
		"Comments Append": func() {
			c.aimAt(docTable, doc.ID)
			err = association("Comments").Append(&office.Comment{AuthorID: c.user(), Body: "appended"})
		},
	})
	return outcome(0, err)
}

func (c *chain) remove() (done *gorm.DB) {
	t := pick(c.Rand, docTable, docTable, docTable, commentTable, commentTable, membershipTable, folderTable, memoTable)
	c.form, c.deletes = t.name, true
	id := c.id(t)
	c.one(map[string]func(){
		"Delete":          func() { done = c.aim(t)(c.db).Delete(t.model()) },
		"Delete id":       func() { done = c.db.Delete(t.model(), id) },
		"Delete ids":      func() { done = c.db.Delete(t.model(), []int64{id, c.id(t)}) },
		"Unscoped Delete": func() { done = c.db.Unscoped().Delete(t.model(), id) },
		"Delete a doc and its children": func() {
			if doc, ok := c.liveDoc(); ok {
				done = c.db.Select(c.of("Tags", "Comments", clause.Associations)).Delete(doc)
			} else {
				done = c.db.Delete(t.model())
			}
		},
		"G Delete a comment": func() {
			done = outcome(gorm.G[office.Comment](c.root()).Where("id = ?", c.id(commentTable)).Delete(c.ctx))
		},
	})
	return done
}
