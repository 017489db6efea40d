package table

import (
	"bytes"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"time"

	"github.com/waaseyaa/accessgen/runtime/query"
)

// Scanner returns where database/sql is to scan the column of a row, which starts as a zero value.
func (c *Column) Scanner(d query.Dialect, row reflect.Value) sql.Scanner {
	return scanFunc(func(src any) error {
		// An ORM leaves a pointer to an embedded struct nil if all of its columns are NULL.
		if src == nil && (c.NullAsZero || c.Nullable) && !c.Path.Find(row).IsValid() {
			return nil
		}
		return c.scan(d, c.Path.Make(row), src)
	})
}

// rowScanner is as [Column.Scanner], for each struct that row is set to in turn. It spares the usual values the work
// of finding a conversion.
func (c *Column) rowScanner(d query.Dialect, row *reflect.Value) sql.Scanner {
	t := c.Path.Type()
	plain := !reflect.PointerTo(t).Implements(reflect.TypeFor[sql.Scanner]()) && !c.IsDocument(t) &&
		c.Holds != "decimal"
	return scanFunc(func(src any) error {
		if plain && src != nil && setPlain(c.Path.Make(*row), src) {
			return nil
		}
		return c.Scanner(d, *row).Scan(src)
	})
}

// setPlain sets a field to a value that needs no conversion, and reports whether it is one.
func setPlain(field reflect.Value, src any) bool {
	number, isNumber := src.(int64)
	text, isText := src.(string)
	truth, isBool := src.(bool)
	switch {
	case isNumber && field.CanInt() && !field.OverflowInt(number):
		field.SetInt(number)
	case isText && field.Kind() == reflect.String:
		field.SetString(text)
	case field.Kind() == reflect.Bool && (isBool || isNumber && (number == 0 || number == 1)):
		field.SetBool(truth || number == 1)
	default:
		return false
	}
	return true
}

// FieldScanner is as [Column.Scanner], for a field that the caller has found.
func (c *Column) FieldScanner(d query.Dialect, field reflect.Value) sql.Scanner {
	return scanFunc(func(src any) error { return c.scan(d, field, src) })
}

type scanFunc func(src any) error

func (f scanFunc) Scan(src any) error { return f(src) }

func (c *Column) scan(d query.Dialect, field reflect.Value, src any) error {
	switch {
	case src == nil && c.NullAsZero:
		field.SetZero()
		return nil
	case c.isArray(field.Type()) && d == query.Postgres:
		return scanArray(field, src)
	case c.IsDocument(field.Type()):
		return c.scanJSON(field, src)
	case src != nil && (c.Holds == "decimal" || field.Type() == reflect.TypeFor[sql.Null[json.Number]]()):
		// SQLite gives a number, and some decimal types take only text.
		var text sql.NullString
		if err := text.Scan(src); err != nil {
			return err
		}
		src = text.String
	}
	if at, ok := src.(time.Time); ok && c.Holds == "time" {
		src = at.UTC()
	}
	return assign(field, src)
}

// IsDocument reports whether a field of the column's type is converted to JSON text, where it is
// not a PostgreSQL array.
func (c *Column) IsDocument(t reflect.Type) bool { return c.Holds == "json" || c.isArray(t) }

// scanJSON keeps the digits of a number that lands in an interface. It passes over members that the
// Go type has since dropped.
func (c *Column) scanJSON(field reflect.Value, src any) error {
	var text sql.NullString
	field.SetZero()
	// GORM writes a nil value as "" where the column is NOT NULL.
	if err := text.Scan(src); err != nil || text.String == "" {
		return err
	}
	data := []byte(text.String)
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	if err := decoder.Decode(field.Addr().Interface()); err != nil {
		return err
	}
	if len(bytes.TrimSpace(data[decoder.InputOffset():])) > 0 {
		return errors.New("there is text after the JSON value")
	}
	return nil
}

// assign sets a field from a driver's value as database/sql would. It also takes a named bool or
// string type from a number, which database/sql does not.
func assign(field reflect.Value, src any) error {
	if scanner, ok := reflect.TypeAssert[sql.Scanner](field.Addr()); ok {
		return scanner.Scan(src)
	}
	switch kind := field.Kind(); {
	case src == nil && (kind == reflect.Pointer || kind == reflect.Slice):
		field.SetZero()
		return nil
	case src == nil:
		return fmt.Errorf("a field of type %s cannot hold NULL; make it a pointer, or the column NOT NULL",
			field.Type())
	case kind == reflect.Bool:
		return convert[bool](field, src, nil)
	case kind == reflect.String:
		return convert[string](field, src, nil)
	case kind == reflect.Float32:
		return convert[float32](field, src, nil)
	case kind == reflect.Float64:
		return convert[float64](field, src, nil)
	case field.CanInt():
		return convert(field, src, field.OverflowInt)
	case field.CanUint():
		return convert(field, src, field.OverflowUint)
	case kind == reflect.Slice:
		return convert[[]byte](field, src, nil)
	case isStandardUUID(field.Type()):
		return assignUUID(field, src)
	case kind == reflect.Pointer:
		field.SetZero()
		return assign(pointee(field), src)
	default:
		return convert[time.Time](field, src, nil)
	}
}

// convert sets a field by way of a T, which database/sql knows how to read.
func convert[T any](field reflect.Value, src any, overflows func(T) bool) error {
	var read sql.Null[T]
	if err := read.Scan(src); err != nil {
		return err
	}
	value := reflect.ValueOf(read.V)
	if !value.CanConvert(field.Type()) || overflows != nil && overflows(read.V) {
		return fmt.Errorf("a field of type %s cannot hold the %T in the column", field.Type(), src)
	}
	field.Set(value.Convert(field.Type()))
	return nil
}
