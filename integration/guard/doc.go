// Package guard tests gormauth on SQLite, PostgreSQL, MySQL and MariaDB. Its tests share one application: the models
// and policies in internal/office, and the seeded database of internal/officedb.
package guard
