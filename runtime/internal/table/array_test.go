package table

import (
	"reflect"
	"testing"
	"time"
)

func TestScanArray(t *testing.T) {
	for text, want := range map[string]any{
		`{}`:                         []string{},
		`{a,"b,\"\\","NULL",""}`:     []string{"a", `b,"\`, "NULL", ""},
		`{1,NULL}`:                   []*int8{new(int8(1)), nil},
		`{t,f}`:                      [2]bool{true, false},
		`{"\\x00ff"}`:                [][]byte{{0, 255}},
		`{"2030-01-31 09:00:00+02"}`: []time.Time{time.Date(2030, 1, 31, 7, 0, 0, 0, time.UTC)},
	} {
		field := reflect.New(reflect.TypeOf(want)).Elem()
		if err := scanArray(field, text); err != nil || !reflect.DeepEqual(field.Interface(), want) {
			t.Errorf("%s is read as %v, %v; want %v", text, field, err, want)
		}
	}
}

func TestScanArrayRefusesWhatDoesNotFit(t *testing.T) {
	for _, text := range []string{
		`[1]`, `{{1},{2}}`, `[0:1]={1,2}`, `{1,}`, `{"1}`, `{"1"2}`, `{NULL}`, `{128}`, `{x}`,
	} {
		var numbers []int8
		if err := scanArray(reflect.ValueOf(&numbers).Elem(), text); err == nil {
			t.Errorf("%s is read as %v; want an error", text, numbers)
		}
	}
}
