package query_test

import (
	"fmt"

	"github.com/waaseyaa/accessgen/runtime/query"
)

func ExampleCond_SQL() {
	status, author := query.Column{Name: "status"}, query.Column{Name: "author_id"}
	visible := query.Or(status.Compare(query.Eq, true), author.Compare(query.Eq, 7))
	fmt.Println(visible.SQL(query.Postgres, query.Table("n"), query.FirstPlaceholder(2)))
	// Output: ("n"."status" = TRUE OR "n"."author_id" = $2) [7]
}

func ExampleNot() {
	others := query.Not(query.Column{Name: "owner", Nullable: true}.Compare(query.Eq, 7))
	fmt.Println(others)
	fmt.Println(others.Matches(func(string) any { return nil }))
	// Output:
	// ("owner" <> $1 OR "owner" IS NULL)
	// true <nil>
}

func ExampleColumn_InQuery() {
	mine := query.Column{Name: "team_id"}.InQuery("SELECT team_id FROM members WHERE user_id = ?", 7)
	fmt.Println(mine.SQL(query.Postgres))
	// Output: "team_id" IN (SELECT team_id FROM members WHERE user_id = $1) [7]
}
