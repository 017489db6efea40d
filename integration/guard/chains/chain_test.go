package chains

// This file has what reads and writes share: the tables, and the conditions on them.

import (
	"context"
	"database/sql"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/waaseyaa/accessgen/integration/guard/internal/office"
)

// A chain makes GORM calls as it draws them. Two chains with one seed make the same calls, so nothing that is drawn may
// depend on what the database answers.
type chain struct {
	*rand.Rand
	ctx context.Context
	// db has the context, and bare has none: a subquery may be made from either.
	db, bare *gorm.DB
	// me is the account's id, and seen what it may see. A chain takes from them values that may be allowed.
	me   int64
	seen state
	// onCopy is set for the unguarded run, and publishable is that run's stand-in for Only("publish").
	onCopy      bool
	publishable func(*gorm.DB) *gorm.DB

	// The rest is what the chain says of itself.

	form string
	// writes is the table that it writes, if any.
	writes *table
	// uncheckable is set if the guard may answer ErrUnchecked. If it does not, its answer must still be right.
	uncheckable bool
	// doubtful is set if the guard may refuse though no rule does.
	doubtful bool
	// targets are the rows that a write matches, changed or not, and names the fields that it names.
	targets []key
	names   []string
	deletes bool
	// uncounted is set if RowsAffected says nothing, as after an upsert.
	uncounted bool
	// statements is set if the call is several writes. A refusal undoes only its own, so the others' hooks may stay.
	statements bool
	// returned is what RETURNING gave.
	returned *[]office.Doc
}

// A table says what a chain may name.
type table struct {
	name           string
	model          func() any
	rows           int64
	numbers, texts []string
	// parents can be joined, and those and children preloaded.
	parents, children []string
	softDeletes       bool
}

var (
	docTable = &table{
		name: "docs", model: model[office.Doc], rows: docs, softDeletes: true,
		numbers:  []string{"id", "org_id", "owner_id", "score", "budget", "budget", "folder_id"},
		texts:    []string{"title", "secret", "secret"},
		parents:  []string{"Org", "Folder", "Folder.Parent", "Folder.Org"},
		children: []string{"Tags", "Comments", "Org.Members", "Folder.Docs", clause.Associations},
	}
	commentTable = &table{
		name: "comments", model: model[office.Comment], rows: comments,
		numbers: []string{"id", "doc_id", "author_id"}, texts: []string{"body"},
		parents: []string{"Doc", "Doc.Org", "Doc.Folder"}, children: []string{"Doc.Tags", "Doc.Comments"},
	}
	folderTable = &table{
		name: "folders", model: model[office.Folder], rows: folders,
		numbers: []string{"id", "org_id", "parent_id", "owner_id"}, texts: []string{"name"},
		parents: []string{"Org", "Parent", "Parent.Parent"}, children: []string{"Docs", "Docs.Comments", "Docs.Tags"},
	}
	orgTable = &table{
		name: "orgs", model: model[office.Org], rows: orgs, numbers: []string{"id"}, texts: []string{"name"},
		children: []string{"Members", "Docs", "Docs.Folder"},
	}
	membershipTable = &table{
		name: "memberships", model: model[office.Membership], rows: 9, softDeletes: true,
		numbers: []string{"id", "org_id", "user_id"}, texts: []string{"role"},
		parents: []string{"Org"}, children: []string{"Org.Docs"},
	}
	tagTable = &table{
		name: "tags", model: model[office.Tag], rows: tags, numbers: []string{"id", "org_id"}, texts: []string{"name"},
	}
	memoTable = &table{
		name: "memos", model: model[office.Memo], rows: memos, numbers: []string{"id", "author_id"},
		texts: []string{"body"},
	}
)

func model[T any]() any { return new(T) }

func (c *chain) oneIn(n int) bool         { return c.IntN(n) == 0 }
func (c *chain) of(from ...string) string { return pick(c.Rand, from...) }
func (c *chain) number() int64            { return c.Int64N(5) }
func (c *chain) id(t *table) int64        { return 1 + c.Int64N(t.rows) }
func (c *chain) column(t *table) string   { return c.of(c.of(t.numbers...), c.of(t.texts...)) }
func (c *chain) root() *gorm.DB           { return pick(c.Rand, c.db, c.bare) }
func (c *chain) from(t *table) *gorm.DB   { return c.db.Model(t.model()) }
func own(name string) clause.Column       { return clause.Column{Table: clause.CurrentTable, Name: name} }
func byID(tx *gorm.DB) *gorm.DB           { return tx.Order(clause.OrderByColumn{Column: own("id")}) }

// one runs one of the forms, and notes its name.
func (c *chain) one(forms map[string]func()) {
	name := c.of(slices.Sorted(maps.Keys(forms))...)
	c.form = strings.TrimSpace(c.form + " " + name)
	forms[name]()
}

// A scope is a condition. It can be applied more than once, and draws nothing.
type scope = func(*gorm.DB) *gorm.DB

// filter draws from least to least+2 conditions on t. With qualify, each column names its table.
func (c *chain) filter(t *table, least int, qualify bool) scope {
	unscoped := t.softDeletes && c.oneIn(6)
	var steps []scope
	for i := range least + c.IntN(3) {
		query, args := c.condition(t, qualify, unscoped || !t.softDeletes)
		join := c.IntN(6)
		steps = append(steps, func(tx *gorm.DB) *gorm.DB {
			switch {
			case join == 0:
				return tx.Not(query, args...)
			case join <= 2 && i > 0:
				return tx.Or(query, args...)
			}
			return tx.Where(query, args...)
		})
	}
	apply := func(tx *gorm.DB) *gorm.DB {
		for _, step := range steps {
			tx = step(tx)
		}
		return tx
	}
	late := c.oneIn(6)
	return func(tx *gorm.DB) *gorm.DB {
		if unscoped {
			tx = tx.Unscoped()
		}
		if late {
			return tx.Scopes(apply)
		}
		return apply(tx)
	}
}

// condition draws the arguments of a Where. With bareOr it may write an OR around which GORM puts no parentheses. That
// escapes GORM's own test for soft deletes, so the copy is then no standard for a table that has them.
func (c *chain) condition(t *table, qualify, bareOr bool) (query any, args []any) {
	prefix := ""
	if qualify || c.oneIn(3) {
		prefix = t.name + "."
	}
	numberName, textName := c.of(t.numbers...), c.of(t.texts...)
	number, text, n, word := prefix+numberName, prefix+textName, c.number(), c.of(words...)
	switch c.IntN(12) {
	case 0:
		return number + c.of(" IS NULL", " IS NOT NULL"), nil
	case 1:
		return text + c.of(" = ?", " <> ?", " > ?"), []any{word}
	case 2:
		return c.of("LOWER(", "lower (") + text + ") LIKE ?", []any{c.of("a%", "%r%", "_%")}
	case 3:
		return map[string]any{text: word}, nil
	case 4:
		return clause.Gte{Column: own(numberName), Value: n}, nil
	case 5:
		return number + " IN ?", []any{[]int64{n, c.number(), c.id(t)}}
	case 6:
		or := " OR "
		if bareOr {
			or = c.of(" OR ", "\nOR\n", "\tor ", "OR")
		}
		return "(" + number + " = ?)" + or + "(" + text + " = ?)", []any{n, word}
	case 7:
		return c.bare.Where(number+" < ?", n).Or(clause.Eq{Column: own(textName), Value: word}), nil
	case 8:
		return number + " <> @n AND " + text + " <> @word", []any{sql.Named("n", n), sql.Named("word", word)}
	case 9:
		other := pick(c.Rand, docTable, docTable, commentTable, folderTable, membershipTable, tagTable)
		if other == c.writes {
			break // MySQL lets no subquery read the table that is being written.
		}
		inner, innerArgs := c.condition(other, false, false)
		subquery := c.root().Model(other.model()).Select(c.of(other.numbers...)).Where(inner, innerArgs...)
		return number + " IN (?)", []any{subquery}
	}
	return number + c.of(" = ?", " > ?", " <= ?", " <> ?"), []any{n}
}
