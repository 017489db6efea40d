// Package lists holds the snippets of docs/list-queries.md that fit a condition into database/sql, pgx
// and GORM. They are meant to be copied. A test keeps the page and this source the same.
package lists
