// Package gormauth guards a GORM database with the policies of a generated package.
//
//	err := db.Use(gormauth.New(az))                           // once
//	db.WithContext(access.WithAccount(ctx, user)).Find(&docs) // only what the user may view
//	tx.Scopes(gormauth.Only("publish")).First(&doc, id)       // and only what they may publish
//	db.WithContext(access.AsSystem(ctx, "nightly export"))    // not guarded; the observer is told
//
// A table is guarded if it is a marked entity's. A statement on one needs an account or access.AsSystem, and
// otherwise fails with [ErrNoAccount]; so migrations and sign-in run AsSystem. Of the two, the inner context wins.
// A subquery takes its statement's account, unless it is AsSystem itself.
//
// # Reads
//
// A row that the account may not view does not exist: not in a result, a count, a preload, a join or a subquery.
// A field that a rule hides reads as zero, also where it is filtered, sorted or grouped by. Where a column has no sure
// zero, as a pointer's, a Scanner's or a time on MySQL has none, it reads as NULL. Other tables, many2many tables
// among them, are read as they are.
//
// Under an inexact rule the guard first reads the candidates and asks the rule about each, and then runs the query on
// those that pass. Both see the same rows only in a transaction that has repeatable reads.
//
// # What is refused
//
// What cannot be checked fails with [ErrUnchecked] and a remedy:
//
//   - SQL text that names a guarded table, in Raw, Exec, Joins, Where or any other place. Use Joins with a relation's
//     name, or pass a *gorm.DB as a subquery: Joins("JOIN (?) d ON d.id = doc_id", db.Model(&Doc{})). A column's
//     qualifier, as in docs.title, is allowed, and so are Table("docs") and Table("docs AS d").
//   - SQL text that writes a table which rules read, or an entity's many2many table.
//   - An entity's type on another table.
//   - A count or a page under an inexact rule, FindInBatches included. First, Take and Last work.
//   - A join or a subquery for which an inexact rule would have to decide more than 10,000 rows.
//
// # Limits
//
// Statements that a rule or a lookup makes during a decision are not guarded. The guard knows them by the call stack,
// so a rule that queries from another goroutine must use access.AsSystem there.
//
// The guard cannot see db.DB(), views, functions, triggers or cascades, and a unique key can show that a hidden row
// exists. It is no defence against SQL injection: the database may evaluate a query's own expressions on a hidden row,
// and show a value in an error.
//
// Where a field is hidden, a star selects only the columns that the struct has. A query that filters or sorts by such
// a field reads from a subquery, so PostgreSQL then needs each selected column in its GROUP BY.
package gormauth
