package chains

// This file draws reads.

import (
	"errors"
	"slices"
	"strings"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/waaseyaa/accessgen/adapters/gormauth"
	"github.com/waaseyaa/accessgen/integration/guard/internal/office"
)

// read runs one read, and returns what it gave. Each has a total order, or sorts what it found.
func (c *chain) read() (any, error) {
	switch c.IntN(14) {
	case 0:
		return readTable[office.Org](c, orgTable)
	case 1:
		return readTable[office.Membership](c, membershipTable)
	case 2:
		return readTable[office.Tag](c, tagTable)
	case 3:
		return readTable[office.Memo](c, memoTable)
	case 4, 5:
		return readTable[office.Folder](c, folderTable)
	case 6, 7:
		return readTable[office.Comment](c, commentTable)
	case 8, 9:
		return c.readAcross()
	}
	return readTable[office.Doc](c, docTable)
}

// sorted orders by the id, and perhaps first by another column.
func (c *chain) sorted(tx *gorm.DB, t *table) *gorm.DB {
	switch c.IntN(3) {
	case 0:
		tx = tx.Order(t.name + "." + c.column(t) + c.of("", " DESC"))
	case 1:
		tx = tx.Order(clause.OrderByColumn{Column: own(c.column(t)), Desc: c.oneIn(2)})
	}
	return byID(tx)
}

func (c *chain) paged(tx *gorm.DB) *gorm.DB { return tx.Limit(1 + c.IntN(5)).Offset(c.IntN(3)) }

// related adds preloads, and a join if joins is set.
func (c *chain) related(tx *gorm.DB, t *table, joins bool) *gorm.DB {
	if joins {
		name := c.of(t.parents...)
		var on []any
		if name == "Doc" && c.oneIn(2) {
			on = append(on, c.bare.Where(&office.Doc{Secret: c.of(words[1:]...)}))
		}
		if c.oneIn(3) {
			tx = tx.InnerJoins(name, on...)
		} else {
			tx = tx.Joins(name, on...)
		}
		if strings.Contains(name, ".") {
			return tx // GORM itself panics if it preloads through a nested join whose first row is missing.
		}
		if name == "Doc" && c.oneIn(2) {
			tx = tx.Where(clause.Neq{Column: clause.Column{Table: "Doc", Name: "secret"}, Value: c.of(words...)})
		}
	}
	if relations := slices.Concat(t.parents, t.children); len(relations) > 0 && c.oneIn(2) {
		name := c.of(relations...)
		switch {
		case strings.HasSuffix(name, "Docs") && c.oneIn(2):
			return tx.Preload(name, "secret = ? OR score > ?", c.of(words...), c.number())
		case c.oneIn(4):
			return tx.Preload(name, func(tx *gorm.DB) *gorm.DB { return tx.Unscoped() })
		}
		return tx.Preload(name)
	}
	return tx
}

func readTable[T any](c *chain, t *table) (result any, err error) {
	c.form = t.name
	joins := len(t.parents) > 0 && c.oneIn(3)
	where := c.filter(t, 0, joins)
	var (
		row   T
		rows  []T
		count int64
		texts []*string
	)
	whole := func() *gorm.DB { return c.related(where(c.db), t, joins) }
	// Under an inexact rule, only a Find of every row must work.
	c.uncheckable = t == memoTable
	c.one(map[string]func(){
		"Find": func() {
			c.uncheckable = false
			result, err = &rows, c.sorted(whole(), t).Find(&rows).Error
		},
		"Find pointers": func() {
			c.uncheckable = false
			var pointers []*T
			result, err = &pointers, c.sorted(whole(), t).Find(&pointers).Error
		},
		"Select Find": func() {
			c.uncheckable = false
			result, err = &rows, c.sorted(where(c.db), t).Select("id", c.column(t)).Find(&rows).Error
		},
		"Omit Find": func() {
			c.uncheckable = false
			result, err = &rows, c.sorted(where(c.db), t).Omit(c.column(t)).Find(&rows).Error
		},
		"Limit Find": func() { result, err = &rows, c.paged(c.sorted(whole(), t)).Find(&rows).Error },
		"First":      func() { result, err = &row, whole().First(&row).Error },
		"First id":   func() { result, err = &row, c.related(c.db, t, joins).First(&row, c.id(t)).Error },
		"Last":       func() { result, err = &row, whole().Last(&row).Error },
		"Take":       func() { result, err = &row, c.sorted(whole(), t).Take(&row).Error },
		"Count":      func() { result, err = &count, where(c.from(t)).Count(&count).Error },
		"Count Find": func() {
			tx := c.sorted(where(c.from(t)), t).Count(&count)
			result, err = []any{&count, &rows}, c.paged(tx).Find(&rows).Error
		},
		"Distinct Count": func() { result, err = &count, where(c.from(t)).Distinct(c.column(t)).Count(&count).Error },
		"Pluck": func() {
			result, err = &texts, c.sorted(where(c.from(t)), t).Pluck(c.of(t.texts...), &texts).Error
		},
		"Distinct Pluck": func() {
			column := c.of(t.texts...)
			result, err = &texts, where(c.from(t)).Distinct().Order(column).Pluck(column, &texts).Error
		},
		"Scan": func() { result, err = &rows, c.sorted(where(c.from(t)), t).Scan(&rows).Error },
		"Find maps": func() {
			var found []map[string]any
			result, err = &found, c.sorted(where(c.from(t)), t).Find(&found).Error
		},
		"Table Find": func() { result, err = &rows, c.sorted(where(c.db.Table(t.name)), t).Find(&rows).Error },
		"Table Scan": func() {
			var found []struct{ ID, N int64 }
			tx := where(c.db.Table(t.name)).Select("id, COALESCE(" + c.of(t.numbers...) + ", -1) AS n")
			result, err = &found, tx.Order("id").Scan(&found).Error
		},
		"Group": func() {
			var groups []struct {
				Word     string
				N, Total int64
			}
			text, number := c.of(t.texts...), c.of(t.numbers...)
			tx := where(c.from(t)).Select(text + " AS word, COUNT(*) AS n, COALESCE(SUM(" + number + "), 0) AS total")
			result, err = &groups, tx.Group(text).Having("COUNT(*) > ?", c.IntN(2)).Order(text).Scan(&groups).Error
		},
		"Row": func() {
			result = &count
			tx := where(c.from(t)).Select("COALESCE(MAX(" + c.of(t.numbers...) + "), 0)")
			if found := tx.Row(); found != nil {
				err = found.Scan(&count)
			} else {
				err = errors.Join(errors.New("no row"), tx.Error)
			}
		},
		"Rows": func() { result, err = scanRows[T](c, c.sorted(where(c.from(t)), t)) },
		"FindInBatches": func() {
			// GORM ANDs the last id onto the last condition only, so with an OR its batches would never end.
			var batch []T
			tx := c.db.Where(c.of(t.numbers...)+" > ?", c.number()).FindInBatches(&batch, 3, func(*gorm.DB, int) error {
				rows = append(rows, batch...)
				return nil
			})
			result, err = &rows, tx.Error
		},
		"G Find": func() {
			c.uncheckable = false
			query, args := c.condition(t, false, !t.softDeletes)
			result, err = gorm.G[T](c.root()).Where(query, args...).Order("id").Find(c.ctx)
		},
		"G First": func() { result, err = gorm.G[T](c.root()).Where("id = ?", c.id(t)).First(c.ctx) },
		"G Count": func() {
			query, args := c.condition(t, false, !t.softDeletes)
			result, err = gorm.G[T](c.root()).Where(query, args...).Count(c.ctx, c.of("*", c.column(t)))
		},
	})
	return result, err
}

func scanRows[T any](c *chain, tx *gorm.DB) (found []T, err error) {
	rows, err := tx.Rows()
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, rows.Close()) }()
	for rows.Next() {
		var row T
		if err := c.db.ScanRows(rows, &row); err != nil {
			return nil, err
		}
		found = append(found, row)
	}
	return found, rows.Err()
}

// readAcross runs a read that suits only certain tables.
func (c *chain) readAcross() (result any, err error) {
	var (
		found []office.Doc
		ids   []int64
		count int64
	)
	where := c.filter(docTable, 0, true)
	c.one(map[string]func(){
		"Only": func() {
			only := gormauth.Only("publish")
			if c.onCopy {
				only = c.publishable
			}
			tx := c.db.Where(c.bare.Where("score > ?", c.number()).Or("secret = ?", c.of(words...))).Scopes(only)
			result, err = &found, c.related(c.sorted(tx, docTable), docTable, false).Find(&found).Error
		},
		"struct condition": func() {
			like := &office.Doc{Secret: c.of(words...), Score: c.number()}
			result, err = &found, byID(c.db).Find(&found, like).Error
		},
		"Association Find": func() {
			result, err = &found, c.db.Model(&office.Folder{ID: c.id(folderTable)}).Order("id").Association("Docs").
				Find(&found)
		},
		"Association Find many2many": func() {
			var tags []office.Tag
			result, err = &tags, c.db.Model(&office.Doc{ID: c.id(docTable)}).Order("id").Association("Tags").Find(&tags)
		},
		"Association Count": func() {
			association := c.db.Model(&office.Doc{ID: c.id(docTable)}).Association(c.of("Tags", "Comments"))
			result, err = association.Count(), association.Error
		},
		"subquery as a table": func() {
			inner := where(c.root().Model(&office.Doc{})).Select("id", "secret")
			result, err = &ids, c.db.Table("(?) AS d", inner).Where("secret <> ''").Order("id").Pluck("id", &ids).Error
		},
		"subquery as a column": func() {
			var sums []struct{ ID, Total int64 }
			inner := c.root().Model(&office.Doc{}).Select("COALESCE(SUM(budget), 0)").Where("docs.org_id = orgs.id")
			result, err = &sums, c.from(orgTable).Select("id, (?) AS total", inner).Order("id").Scan(&sums).Error
		},
		"EXISTS": func() {
			inner := c.root().Model(&office.Comment{}).Select("1").Where("comments.doc_id = docs.id")
			result, err = &found, byID(where(c.db)).Where(c.of("", "NOT ")+"EXISTS (?)", inner).Find(&found).Error
		},
		"Joins of an unguarded table": func() {
			tx := where(c.db).Joins("JOIN doc_tags ON doc_tags.doc_id = docs.id AND doc_tags.tag_id = ?",
				c.id(tagTable))
			result, err = &found, byID(tx).Find(&found).Error
		},
		"G Joins": func() {
			tx := gorm.G[office.Comment](c.root()).Joins(clause.LeftJoin.Association("Doc"), nil)
			result, err = tx.Order("comments.id").Find(c.ctx)
		},
		"G Preload": func() {
			result, err = gorm.G[office.Folder](c.root()).Preload("Docs", nil).Order("id").Find(c.ctx)
		},
		"text": func() {
			c.uncheckable, result = true, &count
			name := c.of("docs", c.db.Statement.Quote("docs"), "/* all */ docs")
			c.one(map[string]func(){
				"Raw":   func() { err = c.db.Raw("SELECT COUNT(*) FROM " + name).Scan(&count).Error },
				"Table": func() { err = c.db.Table("docs AS d").Where("d.secret <> ''").Count(&count).Error },
				"Joins": func() {
					err = c.from(orgTable).Joins("JOIN docs ON docs.org_id = orgs.id").
						Count(&count).Error
				},
				"Where": func() {
					err = c.from(orgTable).Where("id IN (SELECT score FROM docs WHERE secret = 'ash')").
						Count(&count).Error
				},
				"Raw subquery": func() {
					err = c.from(orgTable).Where("id IN (?)", c.root().Raw("SELECT budget FROM docs")).
						Count(&count).Error
				},
			})
		},
	})
	return result, err
}
