package table

// This file reads the key of a relation, which may have several columns, from a struct.
// Two keys have the same text just if they are equal in every column.

import (
	"database/sql/driver"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"time"

	"github.com/waaseyaa/accessgen/runtime/manifest"
)

// Key is the fields at one end of a relation.
type Key []*Column

// keysOf returns the keys at the two ends of a relation. Either is nil unless a field holds each of its columns.
func keysOf(r manifest.Relation, from, to *Table) (key, targetKey Key) {
	parts, targetParts := r.Parts()
	if targetParts == nil {
		targetParts = parts
	}
	for _, p := range parts {
		key = append(key, from.Column(p.Column))
	}
	for _, p := range targetParts {
		targetKey = append(targetKey, to.Column(p.TargetColumn))
	}
	if slices.Contains(key, nil) {
		key = nil
	}
	if slices.Contains(targetKey, nil) {
		targetKey = nil
	}
	return key, targetKey
}

func (k Key) isNullable() bool {
	return slices.ContainsFunc(k, func(c *Column) bool { return c.Nullable })
}

// isID reports whether each of the fields is part of the primary key.
func (k Key) isID() bool { return !slices.ContainsFunc(k, func(c *Column) bool { return !c.Key }) }

// of returns the key's value in a row.
func (k Key) of(row reflect.Value) keyValue { return k.appendTo(make(keyValue, 0, len(k)), row) }

func (k Key) appendTo(values keyValue, row reflect.Value) keyValue {
	for _, c := range k {
		values = append(values, partOf(c.Path.Find(row)))
	}
	return values
}

// A keyValue has a part for each column of a key.
type keyValue []part

// A keyID stands for a keyValue in a map. The usual key, one integer, needs no text.
type keyID struct {
	number int64
	text   string
}

func (v keyValue) id() keyID {
	if number, ok := v[0].value.(int64); ok && len(v) == 1 {
		return keyID{number: number}
	}
	return keyID{text: v.text()}
}

// err returns the error of a field that could not give its value.
func (v keyValue) err() error {
	for _, p := range v {
		if p.err != nil {
			return p.err
		}
	}
	return nil
}

func (v keyValue) hasNull() bool {
	return slices.ContainsFunc(v, func(p part) bool { return p.value == nil })
}

// unset reports whether every part is NULL or a zero value.
func (v keyValue) unset() bool {
	return !slices.ContainsFunc(v, func(p part) bool { return !p.unset() })
}

// text puts each part's length before it, or else ("a", "bc") and ("ab", "c") would be one key.
func (v keyValue) text() (text string) {
	for _, p := range v {
		text += strconv.Itoa(len(p.text())) + ":" + p.text()
	}
	return text
}

// A part is the value of one field of a key, as a driver takes it.
type part struct {
	value any
	err   error
}

func partOf(field reflect.Value) part {
	if !field.IsValid() {
		return part{}
	}
	if field.Type() == reflect.TypeFor[int64]() {
		return part{value: field.Int()}
	}
	value, err := driver.DefaultParameterConverter.ConvertValue(field.Addr().Interface())
	return part{value, err}
}

// unset reports whether the part is NULL or a zero value.
func (p part) unset() bool {
	const zeroUUID = "00000000-0000-0000-0000-000000000000"
	if number, ok := p.value.(int64); ok {
		return number == 0
	}
	return p.text() == "" || p.value == zeroUUID
}

// text is equal for equal values, whatever the Go types of their fields.
func (p part) text() string {
	switch value := p.value.(type) {
	case nil:
		return ""
	case string:
		return value
	case []byte:
		return string(value)
	case time.Time:
		return value.UTC().Format(time.RFC3339Nano)
	default:
		return fmt.Sprint(value)
	}
}
