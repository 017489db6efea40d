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
// zero, as a pointer's, a Scanner's or a time on MySQL has none, it reads as NULL. A row of an entity's many2many
// table exists only if the account may view that entity's row. Other tables are read as they are.
//
// A relation that FieldAccess hides, by its JSON name, is zero after Preload and Joins, and empty to Association.
// Its target's own rules still decide a query on that table.
//
// Under an inexact rule the guard first reads the candidates and asks the rule about each, and then runs the query on
// those that pass. Both see the same rows only in a transaction that has repeatable reads.
//
// # Writes
//
// Each row that is written passes CheckWrite, as the database stored it and with other rows as they were before the
// statement. A delete, and any change to the soft-delete column, passes delete. A row that the account may not view is
// not updated or deleted, and an upsert onto it is refused. A row of an entity's many2many table takes an update of
// that entity, or its delete if it goes with it. Any other table that rules read is written only AsSystem.
//
// A write that names a hidden field is asked edit, changed or not, and one that computes with it is refused. Save keeps
// the stored value where it holds zero. A new row must be visible by the end of its Create, so an organisation may be
// created together with the membership that shows it. Association's Append also updates its owner's UpdatedAt.
//
// A refusal matches access.ErrDenied, and undoes its one Create, Update or Delete with hooks and associations. For that
// each is a transaction, even under SkipDefaultTransaction, or a savepoint in yours, which stays usable. Under
// SkipDefaultTransaction each batch of CreateInBatches is a Create of its own. A statement that changes what its own
// rules read is run, undone, decided and run again.
//
// # Concurrent writers
//
// A write locks its rows, and locks for share the rows that its rules read, until it commits. So at READ COMMITTED or
// above, and on SQLite, none passes on a stale row or a revoked membership. A rule that relies on a row's absence, such
// as a ban's, needs SERIALIZABLE for all writers on PostgreSQL, and REPEATABLE READ on MySQL. The database may end a
// deadlock by failing a write; retry it.
//
// A lookup's queries join the write's transaction and take those locks if they pass the rule's context to the guarded
// *gorm.DB. On PostgreSQL one with DISTINCT, GROUP BY, an outer join or a computed column other than one count locks
// nothing. Any other lookup needs a second connection, and sees only what is committed.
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
//   - Where a rule may hide a relation: its Preload on rows without their primary key, its join from a subquery, and
//     an Association that could be it but has no key of its owner, as one that belongs to its target has none.
//   - A write with a modifier other than IGNORE, or with further tables, and an upsert whose row cannot be told.
//   - A count or a page under an inexact rule, FindInBatches included. First, Take and Last work.
//   - A join or a subquery for which an inexact rule would have to decide more than 10,000 rows.
//
// # Limits
//
// Statements that a rule or a lookup makes during a decision are not guarded. The guard knows them by the call stack,
// and on another goroutine by the context that the rule was handed. For that mark a decision allocates, but only
// if its entity type has a rule that does more with its context than delegate, or one that was added at run time.
//
// The guard cannot see db.DB(), views, functions, triggers or cascades, and a unique key can show that a hidden row
// exists. It is no defence against SQL injection: the database may evaluate a query's own expressions on a hidden row,
// and show a value in an error.
//
// Where a field is hidden, a star selects only the columns that the struct has. A query that filters or sorts by such
// a field reads from a subquery, so PostgreSQL then needs each selected column in its GROUP BY.
package gormauth
