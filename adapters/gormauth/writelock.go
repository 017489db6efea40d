// This file locks what a write's rules read, so that it stays true until the write commits.

package gormauth

import (
	"context"
	"database/sql"
	"regexp"
	"strings"

	"gorm.io/gorm"

	"github.com/waaseyaa/accessgen/runtime/access"
	"github.com/waaseyaa/accessgen/runtime/query"
)

// forWrite returns the end of a SELECT that locks its rows for op.
func (w *write) forWrite(op access.Operation) string {
	switch {
	case w.dialect == query.SQLite:
		return ""
	case w.dialect == query.Postgres && op != access.Delete:
		return " FOR NO KEY UPDATE" // This lets others insert rows that refer to these.
	default:
		return " FOR UPDATE"
	}
}

// forShare returns the end of a SELECT that keeps others from changing its rows.
func forShare(d query.Dialect) string {
	switch d {
	case query.Postgres:
		return " FOR SHARE"
	case query.MySQL:
		return " LOCK IN SHARE MODE"
	default:
		return ""
	}
}

// lockDatabase takes SQLite's one lock for writing. A transaction that has read cannot wait for that lock, and would
// fail at once where GORM's own statement waits its turn.
func (w *write) lockDatabase() error {
	if w.dialect != query.SQLite {
		return nil
	}
	_, err := w.unit.pool.ExecContext(w.ctx, "DELETE FROM "+w.stmt.Quote(w.table.name)+" WHERE 0")
	return err
}

// A sharingPool is a transaction whose queries lock their rows for share. Such a query also waits for a change that is
// under way and reads its outcome, where MySQL would otherwise read a snapshot.
type sharingPool struct {
	gorm.ConnPool
	dialect query.Dialect
	// foreign is whether the queries are the application's, which need not be of a form that can take a lock.
	foreign bool
}

var (
	lockable = regexp.MustCompile(`(?is)^\s*select\s[^;]*$`)
	locked   = regexp.MustCompile(`(?i)\s(for\s+(no\s+key\s+|key\s+)?(update|share)|lock\s+in\s+share)\b`)
	// PostgreSQL locks no rows for a query that may merge them, nor for an outer join.
	merging = regexp.MustCompile(`(?is)^\s*select\s+distinct\b|` +
		`\s(group\s+by|having|union|intersect|except|(left|right|full)\s+(outer\s+)?join)\s`)
	selectList = regexp.MustCompile(`(?is)^\s*select\s(.*?)\sfrom\s`)
	aggregate  = regexp.MustCompile(`(?i)^\s*(count|sum|min|max)\([^()]*\)\s*$`)
)

// lock returns the query to run in place of text.
func (p sharingPool) lock(ctx context.Context, text string, args []any) (string, error) {
	switch {
	case p.dialect == query.SQLite, p.foreign && (!lockable.MatchString(text) || locked.MatchString(text)):
		return text, nil
	case p.dialect == query.MySQL, !p.foreign:
		return text + "\n" + forShare(p.dialect), nil // The text may end in a comment.
	}
	at := selectList.FindStringSubmatchIndex(text)
	if at == nil || merging.MatchString(text) {
		return text, nil
	}
	switch list := text[at[2]:at[3]]; {
	case !strings.Contains(list, "("):
		return text + "\nFOR SHARE", nil
	case aggregate.MatchString(list) && !strings.Contains(list, "$"):
		// A count cannot lock, so a query for the same rows goes first.
		_, err := p.ExecContext(ctx, "SELECT 1"+text[at[3]:]+"\nFOR SHARE", args...)
		return text, err
	default:
		return text, nil
	}
}

// QueryContext implements [gorm.ConnPool].
func (p sharingPool) QueryContext(ctx context.Context, text string, args ...any) (*sql.Rows, error) {
	text, err := p.lock(ctx, text, args)
	if err != nil {
		return nil, err
	}
	return p.ConnPool.QueryContext(ctx, text, args...)
}

// QueryRowContext implements [gorm.ConnPool].
func (p sharingPool) QueryRowContext(ctx context.Context, text string, args ...any) *sql.Row {
	text, _ = p.lock(ctx, text, args) // Only PostgreSQL fails here, and then fails the transaction's next query too.
	return p.ConnPool.QueryRowContext(ctx, text, args...)
}

// ruleUnitKey is the key, in a decision's context, of the unit whose write is being decided.
type ruleUnitKey struct{ of *writeGuard }

// deciding returns the context for the decisions of a unit.
func (wr *writeGuard) deciding(ctx context.Context, u *unit) context.Context {
	return context.WithValue(ctx, ruleUnitKey{wr}, u)
}

// joinTransaction moves a rule's query into the transaction of the write that it decides. On a connection of its own
// it would miss that transaction's rows, lock nothing, and wait for ever if the pool had no other.
func (wr *writeGuard) joinTransaction(db *gorm.DB) {
	if ctx := db.Statement.Context; ctx != nil {
		if u, ok := ctx.Value(ruleUnitKey{wr}).(*unit); ok && !u.ended.Load() {
			db.Statement.ConnPool = sharingPool{ConnPool: u.pool, dialect: wr.dialect, foreign: true}
		}
	}
}
