package schema

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/waaseyaa/accessgen/runtime/manifest"
	"github.com/waaseyaa/accessgen/runtime/query"
)

// A key is a column that a relation joins on. Its column is nil if that or its table is missing.
type key struct {
	table  *table
	column *column
}

// relations checks the relations of a struct that is stored in t, which is nil if it is missing or not known.
func (c *checker) relations(ctx context.Context, s *manifest.Table, t *table) error {
	for _, r := range s.Relations {
		if err := c.relation(ctx, s, t, r); err != nil {
			return err
		}
	}
	return nil
}

func (c *checker) relation(ctx context.Context, s *manifest.Table, t *table, r manifest.Relation) error {
	label := shortName(s) + "." + r.Go
	target, err := c.structOf(r.Target)
	if err != nil {
		return err
	}
	if r.Table == "" {
		c.report(Mismatch{Problem: "the table of " + label + " is not known", Remedy: "add table=NAME to its tag"})
		return nil
	}
	other, err := c.stored(ctx, target, r.Table)
	if err != nil {
		return err
	}
	keyOf := func(t *table, name string) key { return key{t, c.column(t, name, "the key of "+label)} }
	parts, targetParts := r.Parts()
	next := other
	if r.JoinTable != "" {
		if next, err = c.table(ctx, r.JoinTable, "the links of "+label); err != nil {
			return err
		}
	}
	var targetKey []*column
	for _, part := range parts {
		ours, theirs := keyOf(t, part.Column), keyOf(next, part.TargetColumn)
		c.join(label, ours, theirs)
		if targetKey = append(targetKey, theirs.column); len(parts) > 1 {
			if err := c.nullAsZero(ctx, label, s, ours, theirs); err != nil {
				return err
			}
		}
	}
	for _, part := range targetParts {
		c.join(label, keyOf(other, part.TargetColumn), keyOf(next, part.Column))
	}
	if r.TypeColumn != "" {
		typeKey := keyOf(other, r.TypeColumn)
		if err := c.ownerType(ctx, label, typeKey, r.TypeValue); err != nil {
			return err
		}
		targetKey = append(targetKey, typeKey.column)
	}
	if r.JoinTable != "" || r.Kind == "hasmany" || slices.Contains(targetKey, nil) {
		return nil
	}
	// An ORM's migration makes no unique index for a hasone, so its rows are searched instead.
	return c.oneRow(ctx, label, r, target, other, targetKey, r.Kind == "hasone" && s.ORM == "")
}

// nullAsZero checks one column of a composite key. Where its field reads NULL as zero, a loader looks for related
// rows that have zero there, and a list finds none. The two agree unless both kinds of row exist.
func (c *checker) nullAsZero(ctx context.Context, label string, s *manifest.Table, ours, theirs key) error {
	if ours.column == nil || theirs.column == nil || ours.column.notNull {
		return nil
	}
	readsZero := func(f manifest.Column) bool { return f.NullAsZero && strings.EqualFold(f.Name, ours.column.name) }
	zero := map[family]string{
		integers: "0", decimals: "0", texts: "''", uuids: "'00000000-0000-0000-0000-000000000000'",
	}[theirs.column.family]
	if zero == "" || !slices.ContainsFunc(s.Columns, readsZero) {
		return nil
	}
	anyZero := "EXISTS (SELECT 1 FROM " + c.quoted(theirs.table) + " AS other WHERE other." +
		c.dialect.Quote(theirs.column.name) + " = " + zero + ")"
	return c.reportIfAny(ctx, ours.table, c.dialect.Quote(ours.column.name)+" IS NULL AND "+anyZero, Mismatch{
		ours.table.name, ours.column.name,
		"it holds NULL, which " + label + " reads as zero, and so joins to rows of " + theirs.table.name +
			" that a list does not find",
		"fill in those rows, or make the field a pointer",
	})
}

// ownerType checks that no row of a polymorphic relation has a type that only the column's collation takes for
// value. An ORM would load such a row, and a list would not count it.
func (c *checker) ownerType(ctx context.Context, label string, k key, value string) error {
	if k.column == nil || c.dialect != query.MySQL && !k.column.ignoresCase {
		return nil
	}
	differs, args := query.Not(query.In(query.Column{Name: k.column.name}, []string{value})).SQL(c.dialect)
	where := differs + " AND " + c.dialect.Quote(k.column.name) + " = " + c.dialect.Placeholder(len(args)+1)
	return c.reportIfAny(ctx, k.table, where, Mismatch{
		k.table.name, k.column.name,
		fmt.Sprintf("it holds another spelling of %q, the type that %s looks for", value, label), "correct those rows",
	}, append(args, value)...)
}

// join checks that the database compares two keys as Go compares their fields.
func (c *checker) join(label string, a, b key) {
	if a.column == nil || b.column == nil {
		return
	}
	c.exactKey(label, a)
	c.exactKey(label, b)
	if !c.canJoin(a.column, b.column) {
		c.report(Mismatch{
			b.table.name, b.column.name,
			fmt.Sprintf("%s joins it, as %s, to %s.%s, which is %s",
				label, b.column.described(), a.table.name, a.column.name, a.column.described()),
			"declare the two alike",
		})
	}
}

// exactKey checks that a key's own = tells apart all the text that Go does.
func (c *checker) exactKey(label string, k key) {
	if k.column.ignoresCase {
		c.report(Mismatch{
			k.table.name, k.column.name, "as a key of " + label + ", it joins rows whose keys differ in Go",
			"make it text with the default collation",
		})
	}
}

func (c *column) described() string {
	if c.collation == "" || c.collation == "default" {
		return c.declared
	}
	return c.declared + " COLLATE " + c.collation
}

func (c *checker) canJoin(a, b *column) bool {
	both := func(families ...family) bool {
		return slices.Contains(families, a.family) && slices.Contains(families, b.family)
	}
	switch {
	case both(integers, decimals, float32s, float64s):
		return true
	case c.dialect == query.SQLite:
		// SQLite converts either key as it needs.
		return true
	case c.dialect == query.MySQL && both(texts, enums):
		// Of two collations of one character set, only a binary one prevails over the other.
		return a.charset != b.charset || a.collation == b.collation || isBinary(a.collation) != isBinary(b.collation)
	case c.dialect == query.MySQL:
		return a.family == b.family || both(texts, uuids, blobs)
	case both(texts):
		return a.collation == b.collation || a.collation == "default" || b.collation == "default"
	default:
		return a.family == b.family && (!both(enums, others) || a.declared == b.declared)
	}
}
