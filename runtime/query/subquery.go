package query

import (
	"fmt"
	"strings"
)

// constant is a string that only a constant converts to unasked, which keeps input out of SQL text.
type constant string

// InQuery matches the rows whose column is among the results of a SELECT of one column. The SELECT
// is a string constant, with a ? for each of args in every dialect. It panics if their numbers differ.
func (c Column) InQuery(selection constant, args ...any) Cond {
	t := test{column: c, op: inQuery, query: cut(string(selection))}
	if len(t.query) != len(args)+1 {
		panic(fmt.Sprintf("query: the subquery has %d placeholders and %d arguments", len(t.query)-1, len(args)))
	}
	for _, arg := range args {
		t.values = append(t.values, plain(arg))
	}
	return t.cond()
}

// cut splits SQL at each ? outside quotes and comments.
func cut(sql string) []string {
	var pieces []string
	start := 0
	for i := 0; i < len(sql); i++ {
		opener, closer := sql[i:i+1], sql[i:i+1]
		switch {
		case sql[i] == '?':
			pieces, start = append(pieces, sql[start:i]), i+1
			continue
		case strings.HasPrefix(sql[i:], "--"):
			opener, closer = "--", "\n"
		case strings.HasPrefix(sql[i:], "/*"):
			opener, closer = "/*", "*/"
		case !strings.ContainsAny(opener, "'\"`"):
			continue
		}
		length := strings.Index(sql[i+len(opener):], closer)
		if length < 0 {
			// A line break keeps a last comment from swallowing what follows the subquery.
			return append(pieces, sql[start:]+"\n")
		}
		i += len(opener) + length + len(closer) - 1
	}
	return append(pieces, sql[start:])
}
