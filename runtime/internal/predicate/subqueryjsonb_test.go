package predicate

import (
	"strings"
	"testing"
)

func TestJSONBOperatorsAreNoPlaceholders(t *testing.T) {
	for _, c := range []struct{ sql, written, called string }{
		{"WHERE tags ? ?", "WHERE tags ? $", "WHERE jsonb_exists(tags, $)"},
		{"WHERE a=? AND t.x->'b' ?| ARRAY[?, 'c?'] LIMIT ?", "WHERE a=$ AND t.x->'b' ?| ARRAY[$, 'c?'] LIMIT $",
			"WHERE a=$ AND jsonb_exists_any(t.x->'b', ARRAY[$, 'c?']) LIMIT $"},
		{"(NOT ?::jsonb ?& ?::text[]) = b", "(NOT $::jsonb ?& $::text[]) = b",
			"(NOT jsonb_exists_all($::jsonb, $::text[])) = b"},
		{"ON CASE WHEN a ? 'x' THEN b END ? left(?, 1) LEFT JOIN c", "",
			"ON jsonb_exists(CASE WHEN jsonb_exists(a, 'x') THEN b END, left($, 1)) LEFT JOIN c"},
		{"OR t.order @? (? || 'x') -- why?", "OR t.order @? ($ || 'x') -- why?\n",
			"OR jsonb_path_exists_opr(t.order, ($ || 'x')) -- why?\n"},
	} {
		written, called := cutAroundOperators(c.sql)
		if got := strings.Join(written, "$"); c.written != "" && got != c.written {
			t.Errorf("%s is written as %s", c.sql, got)
		}
		if got := strings.Join(called, "$"); got != c.called {
			t.Errorf("%s is called as %s", c.sql, got)
		}
	}
}
