package jsonapi

import (
	"bytes"
	"database/sql/driver"
	"encoding/json"
	"errors"
	"strconv"
	"strings"
	"time"

	"github.com/waaseyaa/accessgen/runtime/query"
)

var errNotAValue = errors.New("not a value of the field")

// unmarshal keeps the digits of a number that lands in an interface, and refuses unknown members.
func unmarshal(data []byte, into any) error {
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(into); err != nil {
		return err
	}
	if len(bytes.TrimSpace(data[decoder.InputOffset():])) > 0 {
		return errNotAValue
	}
	return nil
}

// set replaces the field of e with a JSON value. Unlike encoding/json it never merges into what
// was there, and does not take null as "leave it".
func (f *field[E]) set(e *E, value []byte) error {
	f.valueOf(e).SetZero()
	if string(value) == "null" {
		if f.Nullable || f.Kind == 0 {
			return nil
		}
		return errNotAValue
	}
	if f.Quoted {
		var inner string
		if err := json.Unmarshal(value, &inner); err != nil || strings.TrimSpace(inner) == "null" {
			return errNotAValue
		}
		value = []byte(inner)
	}
	target := f.Pointer(e)
	if f.Null != nil {
		var valid *bool
		target, valid = f.Null(e)
		*valid = true
	}
	if err := unmarshal(value, target); err != nil {
		return err
	}
	if f.Column == "" {
		return nil
	}
	_, err := f.columnValue(e)
	return err
}

// setText sets the field of e from the text of a URL.
func (f *field[E]) setText(e *E, text string) error {
	if f.Kind == Boolean && (text == "0" || text == "1") {
		text = strconv.FormatBool(text == "1")
	}
	switch {
	case f.Quoted && f.Kind == String:
		text = quote(text)
	case strings.TrimSpace(text) == "null" && f.Kind != String:
		return errNotAValue
	}
	if f.set(e, []byte(quote(text))) == nil {
		return nil
	}
	if f.Kind == String || f.Kind == Time {
		return errNotAValue
	}
	return f.set(e, []byte(text))
}

// columnValue returns the field of e as a driver takes it. Times are stored in UTC, since SQLite
// compares them as text.
func (f *field[E]) columnValue(e *E) (any, error) {
	if f.Document {
		data, err := json.Marshal(f.Pointer(e))
		return string(data), err
	}
	value, err := driver.DefaultParameterConverter.ConvertValue(f.Pointer(e))
	switch value := value.(type) {
	case time.Time:
		return value.UTC(), nil
	case []byte:
		return bytes.Clone(value), nil
	}
	return value, err
}

// same reports whether the field has one value in both entities.
func (f *field[E]) same(a, b *E) bool {
	if f.Kind == Time {
		x, _ := f.columnValue(a)
		y, _ := f.columnValue(b)
		return query.CompareValues(x, y) == 0
	}
	x, errX := f.appendWire(nil, a)
	y, errY := f.appendWire(nil, b)
	return errX == nil && errY == nil && bytes.Equal(x, y)
}
