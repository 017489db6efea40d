package check

import (
	"context"
	"errors"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/waaseyaa/accessgen/integration/internal/testdb"
	"github.com/waaseyaa/accessgen/integration/lookuptrees/made/app"
	"github.com/waaseyaa/accessgen/integration/lookuptrees/made/authz"
	"github.com/waaseyaa/accessgen/runtime/access"
	"github.com/waaseyaa/accessgen/runtime/query"
)

func TestSQLite(t *testing.T)   { compare(t, testdb.SQLite, 1, 2, 3) }
func TestPostgres(t *testing.T) { compare(t, testdb.Postgres, 4) }
func TestMySQL(t *testing.T)    { compare(t, testdb.MySQL, 5) }
func TestMariaDB(t *testing.T)  { compare(t, testdb.MariaDB, 6) }

// A comparison holds the lists of one world to its decisions.
type comparison struct {
	*world
	t  *testing.T
	az *authz.Access
	// cut is the id of a page whose walk the server ends early, so that a list may leave it out. It may be 0.
	cut int64
	// outcomes counts the decisions that were "allowed", "refused" and "endless".
	outcomes map[string]int
}

func newComparison(t *testing.T, w *world) *comparison {
	if w.db.Dialect == query.Postgres {
		// It takes a walk within a walk to be costly, and would spend up to a minute compiling each.
		w.db.SetMaxOpenConns(1)
		w.db.Run(t, "SET jit = off")
	}
	az, err := authz.New(authz.Policies{
		PagePolicy:   &app.PagePolicy{Store: w, Counted: &app.Counted{Store: w}},
		FolderPolicy: &app.FolderPolicy{Store: w},
	})
	if err != nil {
		t.Fatal(err)
	}
	return &comparison{world: w, t: t, az: az, outcomes: map[string]int{}}
}

// shallow returns a comparison on a seeded world whose longest chain has 30 rows.
func shallow(t *testing.T, db *testdb.DB, seed uint64) *comparison {
	var named []int64
	for id := range int64(30) {
		named = append(named, id, 100+id)
	}
	return newComparison(t, newWorld(t, db, rand.New(rand.NewPCG(seed, 1)), 30, named))
}

func compare(t *testing.T, newDB func(testing.TB) *testdb.DB, seeds ...uint64) {
	for _, seed := range seeds {
		c := shallow(t, newDB(t), seed)
		for _, e := range c.az.Manifest().Entities {
			for _, op := range slices.Sorted(maps.Keys(e.Exact)) {
				if e.Exact[op] == strings.HasPrefix(op, "inexact") {
					t.Errorf("%s.%s: the manifest says that exact is %v", e.ID, op, e.Exact[op])
				}
				if op == "deep_diamond" {
					continue // It has a test of its own.
				}
				c.list(e.ID, op, 1)
				c.list(e.ID, op, 2, query.FewRows())
			}
		}
		if t.Log(c.outcomes); min(c.outcomes["allowed"], c.outcomes["refused"], c.outcomes["endless"]) < 100 {
			t.Error("some outcome is too rare to show much")
		}
	}

	// A decision follows a chain however long it is. MySQL and MariaDB stop at a depth that a setting gives.
	db, depth := newDB(t), int64(1020)
	if db.Dialect == query.MySQL {
		depth = 40
		db.SetMaxOpenConns(1)
		db.Run(t, "SET /*M! max_recursive_iterations */ /*!80000 cte_max_recursion_depth */ = 20")
	}
	c := newComparison(t, newWorld(t, db, rand.New(rand.NewPCG(seeds[0], 1)), depth, []int64{105, 99 + depth}))
	if db.Dialect == query.MySQL {
		c.cut = 100 + depth
	}
	for _, locked := range []bool{false, true} {
		c.folders[slices.IndexFunc(c.folders, func(f *app.Folder) bool { return f.ID == 100 })].Locked = locked
		db.Run(t, "UPDATE folders SET locked = "+strconv.FormatBool(locked)+" WHERE id = 100")
		c.list("page", "none_locked", 1)
		c.list("page", "unlocked", 1)
	}
}

// A condition that doubles past the limit on its size is refused, and its candidates lose no row.
func TestDeepDiamond(t *testing.T) {
	c := shallow(t, testdb.SQLite(t), 1)
	u := &app.User{ID: 1}
	_, err := c.az.Page.Where(t.Context(), u, "deep_diamond")
	if !errors.Is(err, query.ErrInexact) || !strings.Contains(err.Error(), "too large") {
		t.Errorf("Where gives %v", err)
	}
	cond, err := c.az.Page.Candidates(t.Context(), u, "deep_diamond")
	if err != nil {
		t.Fatal(err)
	}
	where, args := cond.SQL(c.db.Dialect, query.Table("pages"))
	selected, err := c.selectIDs("SELECT id FROM pages WHERE "+where, args)
	for _, page := range c.pages {
		outcome := c.decide(u, "diamond", page)
		if c.outcomes[outcome]++; outcome == "allowed" && !selected[page.ID] {
			t.Errorf("%+v is allowed, and is no candidate", page)
		}
	}
	if err != nil || c.outcomes["allowed"] == 0 {
		t.Errorf("the decisions are %v, and the error is %v", c.outcomes, err)
	}
}

// list holds the list of one operation for one user to the decision on each row.
func (c *comparison) list(entity, op string, user int64, options ...query.Option) {
	t, u := c.t, &app.User{ID: user}
	candidates, rows := c.az.Page.Candidates, map[int64]access.Entity{}
	for _, page := range c.pages {
		rows[page.ID] = page
	}
	if entity == "folder" {
		candidates, rows = c.az.Folder.Candidates, map[int64]access.Entity{}
		for _, f := range c.folders {
			rows[f.ID] = f
		}
	}
	c.callsLeft = 0
	cond, err := candidates(t.Context(), u, access.Operation(op))
	if err != nil || c.callsLeft != 0 || cond.Exact() == strings.HasPrefix(op, "inexact") {
		t.Errorf("%s.%s: exact is %v after %d lookups, with the error %v", entity, op, cond.Exact(), -c.callsLeft, err)
		return
	}
	where, args := cond.SQL(c.db.Dialect, append(options, query.Table(entity+"s"))...)
	selected, err := c.selectIDs("SELECT id FROM "+entity+"s WHERE "+where, args)
	if err != nil {
		t.Errorf("%s.%s: %v\n%s", entity, op, err, where)
		return
	}
	for _, id := range slices.Sorted(maps.Keys(rows)) {
		outcome := c.decide(u, op, rows[id])
		c.outcomes[outcome]++
		allowed, isCut := outcome == "allowed", c.cut != 0 && id == c.cut
		if allowed && !selected[id] && !isCut || !allowed && selected[id] && cond.Exact() {
			t.Errorf("%s.%s for %d: %s, and selected is %v\n%+v\n%s\n%v",
				entity, op, user, outcome, selected[id], rows[id], where, args)
			return
		}
	}
}

// decide takes a panic for a refusal.
func (c *comparison) decide(u *app.User, op string, e access.Entity) (outcome string) {
	defer func() {
		if recover() != nil {
			outcome = "refused"
		}
	}()
	c.user, c.callsLeft = u.ID, 5*len(c.folders)
	allowed := c.az.Handler().Check(c.t.Context(), u, access.Operation(op), e).IsAllowed()
	switch {
	case c.callsLeft < 0:
		return "endless"
	case allowed:
		return "allowed"
	default:
		return "refused"
	}
}

func (c *comparison) selectIDs(statement string, args []any) (map[int64]bool, error) {
	ctx, cancel := context.WithTimeout(c.t.Context(), time.Minute)
	defer cancel()
	rows, err := c.db.QueryContext(ctx, statement, args...)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	ids := map[int64]bool{}
	for rows.Next() {
		var id int64
		if err := rows.Scan(&id); err != nil {
			return nil, err
		}
		ids[id] = true
	}
	return ids, rows.Err()
}
