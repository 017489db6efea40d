package table

import (
	"database/sql"
	"database/sql/driver"
	"encoding/hex"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"time"
)

var errNotAnArray = errors.New("the column does not hold a PostgreSQL array of one dimension that starts at 1")

// isArray is false for a type that stores itself, as pq.StringArray does.
func (c *Column) isArray(t reflect.Type) bool {
	return c.Holds == "array" && !t.Implements(reflect.TypeFor[driver.Valuer]())
}

// ArrayValue returns a field as the text of a PostgreSQL array, or nil for a nil slice. It reports false
// if the column is not such an array.
func (c *Column) ArrayValue(field reflect.Value) (value any, isArray bool, err error) {
	if !c.isArray(field.Type()) {
		return nil, false, nil
	}
	if field = reflect.Indirect(field); !field.IsValid() || field.Kind() == reflect.Slice && field.IsNil() {
		return nil, true, nil
	}
	items := make([]string, field.Len())
	for i := range items {
		item, err := driver.DefaultParameterConverter.ConvertValue(field.Index(i).Addr().Interface())
		if err != nil {
			return nil, true, err
		}
		items[i] = formatItem(item)
	}
	return "{" + strings.Join(items, ",") + "}", true, nil
}

func formatItem(item any) string {
	text := fmt.Sprint(item)
	switch item := item.(type) {
	case nil:
		return "NULL"
	case []byte:
		text = `\x` + hex.EncodeToString(item)
	case time.Time:
		text = item.UTC().Format(time.RFC3339Nano)
	}
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(text) + `"`
}

func scanArray(field reflect.Value, src any) error {
	var text sql.NullString
	field.SetZero()
	if err := text.Scan(src); err != nil || !text.Valid {
		return err
	}
	items, err := parseArray(text.String)
	if err != nil {
		return err
	}
	if field = pointee(field); field.Kind() == reflect.Slice {
		field.Set(reflect.MakeSlice(field.Type(), len(items), len(items)))
	} else if field.Len() != len(items) {
		return fmt.Errorf("a field of type %s cannot hold %d items", field.Type(), len(items))
	}
	for i, item := range items {
		if err := scanItem(field.Index(i), item); err != nil {
			return err
		}
	}
	return nil
}

// scanItem gives an item the form in which a driver would have given a column of its type.
func scanItem(field reflect.Value, item sql.NullString) error {
	t := field.Type()
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	switch {
	case !item.Valid:
		return assign(field, nil)
	case t.Kind() == reflect.Slice && strings.HasPrefix(item.String, `\x`):
		data, err := hex.DecodeString(item.String[2:])
		return errors.Join(err, assign(field, data))
	case t == reflect.TypeFor[time.Time]():
		for _, layout := range []string{time.DateTime + "Z07", time.DateTime + "Z07:00", time.DateTime, time.DateOnly} {
			if at, err := time.Parse(layout, item.String); err == nil {
				return assign(field, at.UTC())
			}
		}
	}
	return assign(field, item.String)
}

// parseArray reads an array as PostgreSQL writes one, such as {a,"b c",NULL}.
func parseArray(text string) ([]sql.NullString, error) {
	rest, opened := strings.CutPrefix(text, "{")
	rest, closed := strings.CutSuffix(rest, "}")
	if !opened || !closed {
		return nil, errNotAnArray
	}
	var items []sql.NullString
	for more := rest != ""; more; {
		var item string
		quoted := strings.HasPrefix(rest, `"`)
		if quoted {
			if item, rest, closed = cutQuoted(rest); !closed {
				return nil, errNotAnArray
			}
			if rest, more = strings.CutPrefix(rest, ","); !more && rest != "" {
				return nil, errNotAnArray
			}
		} else if item, rest, more = strings.Cut(rest, ","); item == "" || strings.ContainsAny(item, `{}"`) {
			return nil, errNotAnArray
		}
		items = append(items, sql.NullString{String: item, Valid: quoted || item != "NULL"})
	}
	return items, nil
}

// cutQuoted reads the quoted item that text starts with.
func cutQuoted(text string) (item, rest string, closed bool) {
	var read []byte
	for i := 1; i < len(text); i++ {
		if text[i] == '"' {
			return string(read), text[i+1:], true
		}
		if text[i] == '\\' && i+1 < len(text) {
			i++
		}
		read = append(read, text[i])
	}
	return "", "", false
}
