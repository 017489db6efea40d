package check

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/waaseyaa/accessgen/integration/internal/testdb"
	"github.com/waaseyaa/accessgen/integration/needs/made/app"
	"github.com/waaseyaa/accessgen/runtime/access"
	"github.com/waaseyaa/accessgen/runtime/query"
	"github.com/waaseyaa/accessgen/runtime/schema"
)

var errDown = errors.New("the database is down")

// counted counts queries, and fails the one whose number is failAt.
type counted struct {
	schema.DB
	queries, failAt int
}

func (c *counted) QueryContext(ctx context.Context, statement string, args ...any) (*sql.Rows, error) {
	if c.queries++; c.queries == c.failAt {
		return nil, errDown
	}
	return c.DB.QueryContext(ctx, statement, args...)
}

type typedAPI[E any] interface {
	Load(context.Context, schema.DB, query.Dialect, access.Operation, ...*E) error
	Where(context.Context, access.Account, access.Operation) (query.Cond, error)
}

// agreeAfterLoad takes the rows of a table, whose ids count from 1, with no relations.
func agreeAfterLoad[E any](
	t *testing.T, db *testdb.DB, h *access.Handler, api typedAPI[E], table string, rows []E, ops ...access.Operation,
) {
	u := &app.User{ID: 1}
	for _, op := range ops {
		page, bare := []*E{nil}, slices.Clone(rows)
		for i := range bare {
			page = append(page, &bare[i], &bare[i])
		}
		from := &counted{DB: db}
		must(t, api.Load(t.Context(), from, db.Dialect, op, page...))
		var allowed []int64
		for i := range bare {
			if h.Check(t.Context(), u, op, any(&bare[i]).(access.Entity)).IsAllowed() {
				allowed = append(allowed, int64(i+1))
			}
		}
		cond, err := api.Where(t.Context(), u, op)
		must(t, err)
		if got := listed(t, db, table, cond); !slices.Equal(got, allowed) || len(got) == 0 || from.queries > 15 {
			t.Errorf("%s %s: listed %v, and after %d queries decisions allow %v", op, table, got, from.queries, allowed)
		}
	}
}

func bare[E any](entities map[int64]access.Entity, strip func(*E)) []E {
	rows := make([]E, len(entities))
	for id, e := range entities {
		rows[id-1] = *any(e).(*E)
		strip(&rows[id-1])
	}
	return rows
}

// seedOrders stores rows that differ only in a tenant, an owner's type, letter case or being deleted.
func seedOrders(t *testing.T, db *testdb.DB) (orders []app.Order) {
	var rows []string
	for id := int64(1); id <= 48; id++ {
		o, folder := app.Order{ID: id, TenantID: id%2 + 1, CustomerNo: id%3 + 1}, "NULL"
		if o.LabelID = []string{"a", "A", "b"}[id%3]; id%7 != 0 {
			o.FolderID, folder = &id, fmt.Sprint(id)
		}
		orders = append(orders, o)
		rows = append(rows, fmt.Sprintf("%d, %d, %d, %s, '%s'", id, o.TenantID, o.CustomerNo, folder, o.LabelID))
	}
	const id = "id BIGINT PRIMARY KEY, "
	insert(t, db, "orders", id+"tenant_id BIGINT, customer_no BIGINT, folder_id BIGINT, label_id VARCHAR(9)", rows)
	insert(t, db, "customers", id+"tenant_id BIGINT, no BIGINT, user_id BIGINT",
		[]string{"1, 1, 1, 1", "2, 2, 1, 2", "3, 1, 2, 2", "4, 2, 2, 1", "5, 1, 3, 1"})
	insert(t, db, "blocks", id+"customer_id BIGINT", []string{"1, 4"})
	insert(t, db, "holds", id+"order_id BIGINT", []string{"1, 2", "2, 3"})
	insert(t, db, "labels", "id VARCHAR(9) PRIMARY KEY, open BOOLEAN", []string{"'a', TRUE", "'b', FALSE"})
	insert(t, db, "order_labels", "order_id BIGINT, label_id VARCHAR(9)",
		[]string{"1, 'a'", "1, 'b'", "2, 'b'", "3, 'A'", "4, 'a'", "5, 'c'"})
	insert(t, db, "flags", id+"owner_id BIGINT, owner_type VARCHAR(9), deleted_at TIMESTAMP NULL", []string{
		"1, 1, 'order', NULL", "2, 2, 'note', NULL", "3, 3, 'order', '2020-01-01 00:00:00'", "4, 4, 'Order', NULL",
	})
	return orders
}

func TestAfterLoadDecisionsAgreeWithLists(t *testing.T) {
	onEach(t, func(t *testing.T, db *testdb.DB) {
		az := open(t)
		folders, comments := seed(t, db)
		notes := seedNotes(t, db, comments)
		// A relation that is already there is replaced, even if it seems to match.
		stale := func(f *app.Folder) { f.Parent, f.Mirror, f.Links = &app.Folder{ID: f.ParentID, OwnerID: 1}, nil, nil }
		agreeAfterLoad(t, db, az.Handler(), &az.Folder, "folders", bare(folders, stale), "up", "both", "linked")
		agreeAfterLoad(t, db, az.Handler(), &az.Comment, "comments",
			bare(comments, func(c *app.Comment) { c.Folder, c.Photo = nil, nil }),
			"switch", "orphan", "either", "flag", "nullable", "helper", "tag")
		agreeAfterLoad(t, db, az.Handler(), &az.Note, "notes",
			bare(notes, func(n *app.Note) { n.Reply, n.Photo, n.Votes = nil, nil, nil }),
			"top", "top_photo", "flag", "blind", "voted")
		agreeAfterLoad(t, db, az.Handler(), &az.Order, "orders", seedOrders(t, db),
			"own", "ship", "flagged", "labelled", "refund")
	})
}

func TestLoadFollowsAChainAsFarAsADecision(t *testing.T) {
	az, db, u := open(t), testdb.SQLite(t), &app.User{ID: 1}
	var rows []string
	for id := 1; id <= 1004; id++ {
		rows = append(rows, fmt.Sprintf("%d, 1, %d, 0", id, id-1))
	}
	insert(t, db, "folders", "id BIGINT PRIMARY KEY, owner_id BIGINT, parent_id BIGINT, mirror_id BIGINT", rows)
	longest, beyond := &app.Folder{ID: 1003, ParentID: 1002}, &app.Folder{ID: 1004, ParentID: 1003}
	must(t, az.Folder.Load(t.Context(), db, db.Dialect, "up", longest, beyond))
	if !az.Folder.Up(t.Context(), u, longest).IsAllowed() || az.Folder.Up(t.Context(), u, beyond).Cause() == nil {
		t.Error("want the longest chain allowed, and a longer one to fail")
	}
}

func TestLoadFailsOnACycleThatADecisionWouldFollowForEver(t *testing.T) {
	az, db := open(t), testdb.SQLite(t)
	insert(t, db, "workers", "id BIGINT PRIMARY KEY, boss_id BIGINT", []string{"1, 0", "2, 1", "3, 2", "6, 7", "7, 6"})
	fine, circling := &app.Worker{ID: 3, BossID: 2}, &app.Worker{ID: 8, BossID: 7}
	must(t, az.Worker.Load(t.Context(), db, db.Dialect, "independent", fine, &app.Worker{ID: 2, BossID: 1}))
	err := az.Worker.Load(t.Context(), db, db.Dialect, "independent", circling)
	if fine.Boss.Boss.ID != 1 || err == nil || !strings.Contains(err.Error(), "circle") || circling.Boss != nil {
		t.Errorf("got %v, and the boss %v", err, circling.Boss)
	}
}

func TestNothingPassesForLoadedAfterAnError(t *testing.T) {
	az, db, ctx := open(t), testdb.SQLite(t), t.Context()
	o := &seedOrders(t, db)[1]
	for failAt := 1; failAt <= 3; failAt++ {
		must(t, az.Order.Load(ctx, db, db.Dialect, "ship", o))
		err := az.Order.Load(ctx, &counted{DB: db, failAt: failAt}, db.Dialect, "ship", o)
		if !errors.Is(err, errDown) || missing(t, az, "ship", o) != "Customer" || o.Hold == nil {
			t.Errorf("query %d fails: got %v and %+v", failAt, err, o)
		}
	}
	if az.Order.Load(ctx, nil, db.Dialect, "ship", o) == nil || az.Order.Load(ctx, db, 0, "ship", o) == nil {
		t.Error("a nil database or an unknown dialect is accepted")
	}
	if err := az.Order.Ship(ctx, &app.User{}, o).Err(); !strings.Contains(err.Error(), "call Load") {
		t.Errorf("the error does not name Load: %v", err)
	}
}

func TestLoadForOneOperationHidesNothingFromAnother(t *testing.T) {
	az, db, ctx := open(t), testdb.SQLite(t), t.Context()
	blocked := &seedOrders(t, db)[0]
	must(t, az.Order.Load(ctx, db, db.Dialect, "ship", blocked))
	must(t, az.Order.Load(ctx, db, db.Dialect, "own", blocked))
	if result := az.Order.Ship(ctx, &app.User{}, blocked); !result.IsNeutral() || blocked.Flags != nil {
		t.Errorf("got %v for %+v", result, blocked)
	}
}

func TestAnAbilityNamedLoadKeepsItsMeaning(t *testing.T) {
	if !open(t).Truck.Load(t.Context(), &app.User{ID: 1}, &app.Truck{DriverID: 1}).IsAllowed() {
		t.Error("the driver is refused")
	}
}

func TestRefuseKeepsItsErrorOnEveryPath(t *testing.T) {
	az, ctx, u, o := open(t), t.Context(), &app.User{ID: 1}, &app.Order{Hold: &app.Hold{}}
	for i, err := range []error{
		az.Order.Refund(ctx, u, o).Err(),
		az.Handler().Check(ctx, u, "refund", o).Err(),
		az.Gate().Authorize(ctx, u, "refund", o),
		az.Order.Explain(ctx, u, "refund", o).Result.Err(),
	} {
		if !errors.Is(err, app.ErrHeld) || !errors.Is(err, access.ErrDenied) || errors.Is(err, access.ErrPolicyFailed) {
			t.Errorf("way %d gives %v", i, err)
		}
	}
}
