package table

import (
	"database/sql"
	"encoding"
	"fmt"
	"reflect"
	"strings"
)

// isStandardUUID reports whether t is the UUID of Go's standard library, or a pointer to one. The type is
// told by its name, so that this package still builds with Go 1.26, which does not have it.
func isStandardUUID(t reflect.Type) bool {
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	return t.PkgPath() == "uuid" && t.Name() == "UUID"
}

// assignUUID sets such a field from a value that is not NULL. It takes what database/sql takes, which is
// text or 16 bytes. It also takes JSON, which a store writes for code generated with manifest version 1.
func assignUUID(field reflect.Value, src any) error {
	var text sql.NullString
	field.SetZero()
	if err := text.Scan(src); err != nil {
		return err
	}
	if text.String == "null" && field.Kind() == reflect.Pointer {
		return nil
	}
	id := pointee(field)
	if raw, ok := src.([]byte); ok && len(raw) == id.Len() {
		copy(id.Bytes(), raw)
		return nil
	}
	parser, _ := reflect.TypeAssert[encoding.TextUnmarshaler](id.Addr())
	if err := parser.UnmarshalText([]byte(strings.Trim(text.String, `"`))); err != nil {
		return fmt.Errorf("the column does not hold a UUID: %w", err)
	}
	return nil
}
