package table

// This file loads, of a to-many relation that the rules only search, just the rows that can matter to one account.
// The generator has proved which those are. Where a value is not sure to find them all, every row is loaded.

import (
	"context"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/waaseyaa/accessgen/runtime/access"
	"github.com/waaseyaa/accessgen/runtime/query"
)

// A Search says that the rules decide the same if a relation holds only the rows that pass all the matches
// of one of Any.
type Search struct {
	// Type is the struct that has the relation, and Relation its field, as the manifest names them.
	Type, Relation string
	// Account is the type that the account must have, such as "*example.com/app.User". If it is "", any will do.
	Account string
	Any     [][]Match
}

// A Match is the test that a column equals a value of the account, or one of the items of a slice that it holds.
type Match struct {
	Column string
	// Field is the Go names that lead to the value, joined by dots. It is "" for the result of AccountID.
	Field string
}

// Narrowing is the account that a load is for, and the relations that may be narrowed for it.
type Narrowing struct {
	Account  access.Account
	Searches []Search
}

type accountKey struct{}

// ForAccount returns a context in which a typed API's Load may leave out the rows that cannot matter to a.
// It is internal, so a Load that the application calls is never narrowed.
func ForAccount(ctx context.Context, a access.Account) context.Context {
	return context.WithValue(ctx, accountKey{}, access.OrGuest(a))
}

// AccountOf returns the account of [ForAccount], or nil.
func AccountOf(ctx context.Context) access.Account {
	a, _ := ctx.Value(accountKey{}).(access.Account)
	return a
}

// A filter passes the rows that meet all the tests of one of its lists. A nil filter passes every row.
type filter [][]oneOf

// oneOf is the test that a column has one of the values.
type oneOf struct {
	column string
	values []any
}

// filter returns the filter for the rows of a step.
func (n Narrowing) filter(s *step) filter {
	i := slices.IndexFunc(n.Searches, func(x Search) bool { return x.Relation == s.Go && x.Type == s.ownerType })
	// A decision fails if any row's own relations are broken, so then even the rows that it passes over matter.
	if i < 0 || len(s.next.steps) > 0 {
		return nil
	}
	search := n.Searches[i]
	if search.Account != "" && search.Account != typeName(reflect.TypeOf(n.Account)) {
		return nil
	}
	f := make(filter, len(search.Any))
	for j, all := range search.Any {
		for _, m := range all {
			// A test that is left out lets more rows pass, which is safe.
			if values, ok := valuesOf(n.Account, m.Field, s.To.Column(m.Column)); ok {
				f[j] = append(f[j], oneOf{m.Column, values})
			}
		}
		if f[j] == nil {
			return nil
		}
	}
	return f
}

func typeName(t reflect.Type) string {
	if t.Kind() == reflect.Pointer {
		return "*" + typeName(t.Elem())
	}
	return t.PkgPath() + "." + t.Name()
}

// maxValues is the longest slice of the account's that narrows a load. Each value may take a parameter.
const maxValues = 500

// valuesOf returns the values of a field of the account, and whether they are sure to find all the rows whose
// column Go finds equal to one of them.
func valuesOf(a access.Account, field string, c *Column) ([]any, bool) {
	if c == nil {
		return nil, false
	}
	v := reflect.Indirect(reflect.ValueOf(a))
	if field == "" {
		id := a.AccountID()
		// The number is 0 if the ID is text.
		number, _ := id.Int64()
		if v = reflect.ValueOf(number); c.Holds == "string" {
			v = reflect.ValueOf(id.String())
		}
	} else {
		for name := range strings.SplitSeq(field, ".") {
			if v.Kind() != reflect.Struct {
				return nil, false
			}
			v = v.FieldByName(name)
		}
	}
	if v.Kind() != reflect.Slice {
		value, ok := keyOf(v)
		return []any{value}, ok
	}
	if v.Len() > maxValues {
		return nil, false
	}
	values := make([]any, v.Len())
	for i := range values {
		var ok bool
		if values[i], ok = keyOf(v.Index(i)); !ok {
			return nil, false
		}
	}
	return values, true
}

// keyOf returns a value for SQL. It refuses zero, which a NULL may be read as, and a negative number, which a large
// unsigned one may have been converted to.
func keyOf(v reflect.Value) (any, bool) {
	switch {
	case !v.IsValid() || v.IsZero():
		return nil, false
	case v.CanInt():
		return v.Int(), v.Int() > 0
	case v.CanUint():
		return int64(min(v.Uint(), math.MaxInt64)), v.Uint() <= math.MaxInt64
	case v.Kind() == reflect.String:
		return v.String(), true
	case v.Kind() == reflect.Array && v.CanInterface(): // It is a UUID.
		return v.Interface(), true
	default:
		return nil, false
	}
}

// sql returns the filter as " AND (...)", and adds its arguments to those of the statement so far.
func (f filter) sql(d query.Dialect, args []any) (string, []any) {
	if f == nil {
		return "", args
	}
	alternatives := make([]string, len(f))
	for i, all := range f {
		tests := make([]string, len(all))
		for j, test := range all {
			text, more := among(d, "target", []string{test.column}, [][]any{test.values}, len(args)+1)
			tests[j], args = text, append(args, more...)
		}
		alternatives[i] = strings.Join(tests, " AND ")
	}
	return " AND (" + strings.Join(alternatives, " OR ") + ")", args
}
