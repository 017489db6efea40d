package query

import (
	"github.com/waaseyaa/accessgen/runtime/access"
	"github.com/waaseyaa/accessgen/runtime/internal/predicate"
)

// Column is a column of the entity's table.
type Column struct {
	Name string
	// Nullable is whether it may hold NULL, as the column of a pointer or sql.Null field may.
	Nullable bool
	// Decimal is whether its values are numbers even where they are given as text, as a json.Number is.
	// They are then compared as numbers: "10" is greater than "9", and equal to "10.0".
	Decimal bool
}

// Op is a comparison.
type Op uint8

// The comparisons.
const (
	Eq Op = iota + 1
	Ne
	Lt
	Le
	Gt
	Ge
)

func (c Column) inner() predicate.Column {
	return predicate.Column{Name: c.Name, Nullable: c.Nullable, Decimal: c.Decimal}
}

// Compare compares the column with a value that database/sql accepts. A nil value equals NULL alone.
// It panics on an Op that is not one of the six.
func (c Column) Compare(op Op, value any) Cond {
	return Cond(c.inner().Compare(predicate.Op(op), value))
}

// CompareColumn compares the column with another of the row. Say whether they hold text, which
// some databases would otherwise compare by a collation. For times, use [Column.CompareTimes].
// It panics as Compare does.
func (c Column) CompareColumn(op Op, other Column, text bool) Cond {
	return Cond(c.inner().CompareColumn(predicate.Op(op), other.inner(), text))
}

// CompareTimes is as CompareColumn, for two columns that hold times. It compares their instants, where SQLite
// would compare their text.
func (c Column) CompareTimes(op Op, other Column) Cond {
	return Cond(c.inner().CompareTimes(predicate.Op(op), other.inner()))
}

// In matches the rows whose column equals one of the values. With no values it matches none.
func In[T any](c Column, values []T) Cond {
	boxed := make([]any, len(values))
	for i, value := range values {
		boxed[i] = value
	}
	return Cond(c.inner().In(boxed))
}

// IsNull matches the rows whose column is NULL.
func (c Column) IsNull() Cond { return Cond(c.inner().IsNull()) }

// Contains matches the rows whose column holds text. Letter case counts, and % and _ are plain text.
func (c Column) Contains(text string) Cond { return Cond(c.inner().Contains(text)) }

// StartsWith is as Contains, for the start of the column.
func (c Column) StartsWith(text string) Cond { return Cond(c.inner().StartsWith(text)) }

// constant is unexported, so a caller can pass only an untyped string constant. That keeps input out of SQL text.
type constant string

// InQuery matches the rows whose column is among the results of a SELECT of one column. The SELECT
// is a string constant, with a ? for each of args in every dialect. It panics if their numbers differ.
//
// For PostgreSQL it may use the operators ?, ?|, ?& and @? of jsonb: a ? that follows an operand is no placeholder.
// With [QuestionMarks] they are written as calls of their functions, which use no index.
func (c Column) InQuery(selection constant, args ...any) Cond {
	return Cond(c.inner().InQuery(string(selection), args...))
}

// Key is a column of another table, to which a [Column] refers.
type Key struct {
	Table, Column string
	// Text is whether it holds text, which MySQL would otherwise compare by a collation.
	Text bool
}

// InRows matches the rows whose column equals the key of some row that where matches. Where is a condition on
// the key's table, such as another entity's list. If it is inexact then so is the result, under [Not] too.
func (c Column) InRows(key Key, where Cond) Cond {
	return Cond(c.inner().InRows(key.Table, key.Column, key.Text, predicate.Cond(where)))
}

// Owned matches the rows for which [access.Owns] is true of the column, which holds integers if
// numeric and otherwise text.
func (c Column) Owned(a access.Account, numeric bool) Cond { return Cond(c.inner().Owned(a, numeric)) }

// HasID matches the rows whose column, as an [access.ID], equals id.
func (c Column) HasID(id access.ID, numeric bool) Cond { return Cond(c.inner().HasID(id, numeric)) }

// SortKey returns the column as an expression for an ORDER BY clause. A store of your own sorts by it,
// so that a Decimal column is ordered as numbers.
func (c Column) SortKey(d Dialect) string { return c.inner().SortKey(predicate.Dialect(d)) }

// CompareValues is as the function [CompareValues], but orders the values of a Decimal column as numbers.
func (c Column) CompareValues(a, b any) int { return c.inner().CompareValues(a, b) }

// CompareValues orders two values of one column as a sort does: NULL first, and text by its bytes.
func CompareValues(a, b any) int { return Column{}.CompareValues(a, b) }
