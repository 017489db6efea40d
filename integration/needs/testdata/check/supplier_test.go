package check

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/waaseyaa/accessgen/integration/internal/testdb"
	"github.com/waaseyaa/accessgen/integration/needs/made/app"
	"github.com/waaseyaa/accessgen/integration/needs/made/authz"
	"github.com/waaseyaa/accessgen/runtime/access"
	"github.com/waaseyaa/accessgen/runtime/query"
)

func TestASupplierUsesAnotherList(t *testing.T) {
	onEach(t, func(t *testing.T, db *testdb.DB) {
		ctx, u, policy := t.Context(), &app.User{ID: 1}, new(app.OrderPolicy)
		az, err := authz.New(authz.Policies{OrderPolicy: policy})
		must(t, err)
		folders, _ := seed(t, db)
		orders := seedOrders(t, db)
		policy.Filed = func(u *app.User, o *app.Order) bool {
			return o.FolderID != nil && az.Handler().Check(ctx, u, "up", folders[*o.FolderID]).IsAllowed()
		}
		for _, op := range []access.Operation{"open", "purge"} {
			var allowed []int64
			for _, o := range orders {
				if az.Handler().Check(ctx, u, op, &o).IsAllowed() {
					allowed = append(allowed, o.ID)
				}
			}
			policy.Folders = az.Folder.Candidates
			cond, err := az.Order.Where(ctx, u, op)
			must(t, err)
			if got := listed(t, db, "orders", cond); !slices.Equal(got, allowed) || len(got) == 0 {
				t.Errorf("%s: listed %v, and decisions allow %v", op, got, allowed)
			}

			policy.Folders = func(ctx context.Context, a access.Account, op access.Operation) (query.Cond, error) {
				cond, err := az.Folder.Candidates(ctx, a, op)
				return query.And(cond, new(query.Votes).Unknown("folder_policy")), err
			}
			if _, err = az.Order.Where(ctx, u, op); !errors.Is(err, query.ErrInexact) {
				t.Errorf("%s: with an inexact list, Where gives %v", op, err)
			}
			cond, err = az.Order.Candidates(ctx, u, op)
			must(t, err)
			got := listed(t, db, "orders", cond)
			if slices.ContainsFunc(allowed, func(id int64) bool { return !slices.Contains(got, id) }) {
				t.Errorf("%s: the candidates are %v, and decisions allow %v", op, got, allowed)
			}
		}

		// Both tables have a column id, the key is text, and there are arguments before, within and after.
		id := query.Column{Name: "id"}
		labels := id.InQuery("SELECT label_id FROM order_labels WHERE order_id = ?", 4)
		inLabels := query.Column{Name: "label_id"}.InRows(query.Key{Table: "labels", Column: "id", Text: true}, labels)
		cond := query.And(id.Compare(query.Gt, 3), inLabels, query.Column{Name: "tenant_id"}.Compare(query.Eq, 2))
		for _, options := range [][]query.Option{nil, {query.FewRows()}, {query.Table("orders")}} {
			where, args := cond.SQL(db.Dialect, options...)
			var sum int
			must(t, db.QueryRowContext(ctx, "SELECT SUM(id) FROM orders WHERE "+where, args...).Scan(&sum))
			if want := 9 + 15 + 21 + 27 + 33 + 39 + 45; sum != want {
				t.Errorf("the ids add up to %d, want %d: %s", sum, want, where)
			}
		}
	})
}

func TestInQueryTakesTheOperatorsOfJSONB(t *testing.T) {
	db, id := testdb.Postgres(t), query.Column{Name: "id"}
	insert(t, db, "t", "id BIGINT, tags JSONB",
		[]string{`1, '{"a": {"x": 1}}'`, `2, '{"a": 1, "b": 1}'`, `3, '{"c": 1}'`, "4, NULL"})
	for _, c := range []struct {
		cond query.Cond
		want string
	}{
		{id.InQuery("SELECT id FROM t WHERE tags ? 'a'"), "1 2"},
		{id.InQuery("SELECT id FROM t WHERE id > ? AND tags ? ? LIMIT ?", 1, "a", 5), "2"},
		{id.InQuery("SELECT id FROM t WHERE tags->'a' ? ?", "x"), "1"},
		{id.InQuery("SELECT id FROM t WHERE tags ?| ARRAY[?, ?] OR id = ?", "b", "c", 4), "2 3 4"},
		{query.Not(id.InQuery("SELECT id FROM t WHERE tags ?& ?::text[]", "{a,b}")), "1 3 4"},
		{id.InQuery("SELECT id FROM t WHERE tags @? '$.b ? (@ > 0)' AND id <> ?", 9), "2"},
		{id.InQuery("SELECT id FROM t WHERE id = ?|1", 2), "3"},
	} {
		plain, args := c.cond.SQL(query.Postgres)
		// This is what a library does that takes every ? outside quotes for a placeholder.
		marked, markedArgs := c.cond.SQL(query.Postgres, query.QuestionMarks())
		parts, n := strings.Split(marked, "'"), 0
		for i := 0; i < len(parts); i += 2 {
			for ; strings.Contains(parts[i], "?"); n++ {
				parts[i] = strings.Replace(parts[i], "?", "$"+strconv.Itoa(n+1), 1)
			}
		}
		if !slices.Equal(args, markedArgs) || n != len(args) {
			t.Errorf("%s has the arguments %v", marked, markedArgs)
		}
		for _, where := range []string{plain, strings.Join(parts, "'")} {
			var got string
			row := db.QueryRowContext(t.Context(), "SELECT string_agg(id::text, ' ' ORDER BY id) FROM t WHERE "+where, args...)
			if err := row.Scan(&got); err != nil || got != c.want {
				t.Errorf("%s gives %q and %v, want %q", where, got, err, c.want)
			}
		}
	}
}
