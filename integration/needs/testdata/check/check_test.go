package check

import (
	"database/sql"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/waaseyaa/accessgen/integration/internal/testdb"
	"github.com/waaseyaa/accessgen/integration/needs/made/app"
	"github.com/waaseyaa/accessgen/integration/needs/made/authz"
	"github.com/waaseyaa/accessgen/runtime/access"
	"github.com/waaseyaa/accessgen/runtime/query"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t *testing.T) *authz.Access {
	az, err := authz.New(authz.Policies{OrderPolicy: new(app.OrderPolicy)})
	must(t, err)
	return az
}

// missing returns the relation for which a decision fails, or "".
func missing(t *testing.T, az *authz.Access, op access.Operation, e access.Entity) string {
	result := az.Handler().Check(t.Context(), &app.User{ID: 1}, op, e)
	if cause, ok := errors.AsType[*access.NotLoadedError](result.Cause()); ok {
		return cause.Relation
	}
	return ""
}

func TestOnlyTheParentThatIsReadIsNeeded(t *testing.T) {
	az, folder := open(t), &app.Folder{ID: 7, ParentID: 8}
	for i, c := range []struct {
		op      access.Operation
		comment app.Comment
		want    string
	}{
		{"switch", app.Comment{Kind: "photo", Photo: &app.Photo{ID: 7}}, ""},
		{"switch", app.Comment{Kind: "photo", Photo: &app.Photo{ID: 7}, Folder: folder}, ""},
		{"switch", app.Comment{Kind: "photo", Photo: &app.Photo{ID: 6}}, "Photo"},
		{"switch", app.Comment{Kind: "album", Photo: &app.Photo{ID: 7}}, "Folder"},
		{"switch", app.Comment{Kind: "folder", Folder: folder}, "Folder.Parent"},
		{"switch", app.Comment{Kind: "other"}, ""},
		{"orphan", app.Comment{Kind: "photo", Folder: folder}, "Photo"},
		{"orphan", app.Comment{Kind: "other"}, "Folder"},
		{"either", app.Comment{Kind: "photo", Photo: &app.Photo{ID: 7}}, "Folder"},
		{"flag", app.Comment{OnPhoto: true, Folder: folder}, "Photo"},
		{"flag", app.Comment{Folder: folder}, ""},
		{"nullable", app.Comment{}, ""},
		{"nullable", app.Comment{Code: new(int64(1))}, "Photo"},
		{"nullable", app.Comment{Label: sql.NullString{String: "folder", Valid: true}}, "Folder"},
		{"helper", app.Comment{Kind: "folder"}, ""},
		{"helper", app.Comment{Kind: "photo"}, "Photo"},
		{"tag", app.Comment{Kind: "folder"}, "Photo"},
	} {
		c.comment.ParentID = 7
		if got := missing(t, az, c.op, &c.comment); got != c.want {
			t.Errorf("case %d: %s lacks %q, want %q", i, c.op, got, c.want)
		}
	}
}

func TestALoopNeedsOnlyTheParentThatItStepsTo(t *testing.T) {
	az := open(t)
	reply := func(to *app.Note) *app.Note {
		return &app.Note{ID: to.ID + 1, Kind: "note", ParentID: to.ID, Reply: to}
	}
	top, cut := &app.Note{ID: 1, Kind: "photo", ParentID: 7}, &app.Note{ID: 1, Kind: "note", ParentID: 7}
	far := cut
	for range 11 {
		far = reply(far)
	}
	for i, c := range []struct {
		op   access.Operation
		note *app.Note
		want string
	}{
		{"top", top, ""}, {"top", reply(top), ""}, {"top", cut, "Reply"}, {"top", reply(cut), "Reply.Reply"},
		{"top_photo", top, "Photo"}, {"top_photo", reply(top), "Reply.Photo"},
		{"flag", reply(top), ""}, {"flag", reply(cut), "Reply.Reply"},
		{"blind", top, "Reply"},
		{"guarded", reply(top), ""}, {"guarded", far, "Reply" + strings.Repeat(".Reply", 11)},
		{"guarded", reply(far), ""},
	} {
		if got := missing(t, az, c.op, c.note); got != c.want {
			t.Errorf("case %d: %s lacks %q, want %q", i, c.op, got, c.want)
		}
	}
}

func TestPaths(t *testing.T) {
	az := open(t)
	for op, want := range map[access.Operation]string{
		"up":     "Parent Parent.Parent",
		"linked": "Links Links.To Links.To.Links Links.To.Links.To",
	} {
		if got := strings.Join(az.Folder.Needs(op), " "); got != want {
			t.Errorf("%s needs %s, want %s", op, got, want)
		}
	}
	if got := az.Folder.Needs("far"); len(got) != 126 || !slices.IsSorted(got) {
		t.Errorf("want the 126 paths of six levels in order, got %d: %v", len(got), got)
	}
	for _, e := range az.Manifest().Entities {
		if got := strings.Join(e.Needs["far"], " "); e.ID == "folder" && got != "Mirror Mirror.* Parent Parent.*" {
			t.Errorf("the manifest has %s", got)
		}
	}
}

// ladder returns folders from the root down, each with both its relations leading to the one before.
func ladder(n int) []*app.Folder {
	all := []*app.Folder{{ID: 1, OwnerID: 1}}
	for id := int64(1); len(all) < n; id++ {
		up := all[id-1]
		all = append(all, &app.Folder{ID: id + 1, OwnerID: 1, ParentID: id, Parent: up, MirrorID: id, Mirror: up})
	}
	return all
}

func TestSharedRowsAndCyclesEnd(t *testing.T) {
	az, all := open(t), ladder(1004)
	for _, op := range []access.Operation{"up", "both"} {
		if got := missing(t, az, op, all[1002]); got != "" {
			t.Errorf("%s: the longest chain lacks %.40s", op, got)
		}
		if got := missing(t, az, op, all[1003]); strings.Count(got, ".") < 1000 {
			t.Errorf("%s: a chain that is too long lacks %q", op, got)
		}
	}
	// The check goes by Mirror first, and so has seen every row before it finds the long way to them.
	top := &app.Folder{ID: 2000, OwnerID: 1, MirrorID: 1001, Mirror: all[1000], ParentID: 1003, Parent: all[1002]}
	if missing(t, az, "both", top) == "" {
		t.Error("a row that was seen by a short way hides that another way is too long")
	}
	all[100].ParentID, all[100].Parent = all[200].ID, all[200]
	if missing(t, az, "both", all[200]) == "" {
		t.Error("a cycle behind shared rows passes")
	}
}

func TestAWalkUpAndDownNeedsNoEndlessRows(t *testing.T) {
	root := &app.Folder{ID: 1, OwnerID: 1}
	root.Children = []*app.Folder{{ID: 2, ParentID: 1, Parent: root, Children: []*app.Folder{}}}
	if result := open(t).Folder.Around(t.Context(), &app.User{ID: 1}, root.Children[0]); !result.IsAllowed() {
		t.Errorf("got %v", result)
	}
}

func TestChecksDoNotAllocate(t *testing.T) {
	az, u, f, ctx := open(t), &app.User{ID: 1}, ladder(8)[7], t.Context()
	decide := func() {
		if !az.Folder.Up(ctx, u, f).IsAllowed() || !az.Folder.Both(ctx, u, f).IsAllowed() {
			t.Error("the owner is refused")
		}
	}
	if n := testing.AllocsPerRun(10, decide); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func insert(t *testing.T, db *testdb.DB, table, columns string, rows []string) {
	db.Run(t, "CREATE TABLE "+table+" ("+columns+")")
	db.Run(t, "INSERT INTO "+table+" VALUES ("+strings.Join(rows, "), (")+")")
}

func listed(t *testing.T, db *testdb.DB, table string, cond query.Cond) (ids []int64) {
	where, args := cond.SQL(db.Dialect, query.Table(table))
	rows, err := db.QueryContext(t.Context(), "SELECT id FROM "+table+" WHERE "+where+" ORDER BY id", args...)
	must(t, err)
	defer rows.Close()
	for rows.Next() {
		var id int64
		must(t, rows.Scan(&id))
		ids = append(ids, id)
	}
	must(t, rows.Err())
	return ids
}

// seed stores folders and comments whose keys may name nothing or lead round in a circle, and returns them loaded.
func seed(t *testing.T, db *testdb.DB) (folders, comments map[int64]access.Entity) {
	const count = 40
	r := rand.New(rand.NewPCG(1, 2))
	key := func(id int64) int64 {
		return []int64{0, 0, 0, r.Int64N(id), r.Int64N(id), r.Int64N(count + 20)}[r.IntN(6)]
	}
	byID, rows := map[int64]*app.Folder{}, map[string][]string{}
	for id := int64(1); id <= count; id++ {
		byID[id] = &app.Folder{ID: id, OwnerID: r.Int64N(3), ParentID: key(id), MirrorID: key(id), Links: []app.Link{}}
	}
	byID[1].ParentID, byID[2].ParentID = 0, 0
	byID[30].ParentID, byID[31].ParentID, byID[32].MirrorID = 31, 30, 32
	folders, comments = map[int64]access.Entity{}, map[int64]access.Entity{}
	for id := int64(1); id <= count; id++ {
		f := byID[id]
		f.Parent, f.Mirror, folders[id] = byID[f.ParentID], byID[f.MirrorID], f
		rows["folders"] = append(rows["folders"], fmt.Sprintf("%d, %d, %d, %d", id, f.OwnerID, f.ParentID, f.MirrorID))
		for _, to := range []int64{key(id), f.MirrorID} {
			if to != 0 {
				f.Links = append(f.Links, app.Link{FromID: id, ToID: to, To: byID[to]})
				rows["links"] = append(rows["links"], fmt.Sprintf("%d, %d", id, to))
			}
		}
	}
	photos := map[int64]*app.Photo{}
	for id := int64(2); id < count+20; id += 2 {
		photos[id] = &app.Photo{ID: id, OwnerID: r.Int64N(4)}
		rows["photos"] = append(rows["photos"], fmt.Sprintf("%d, %d", id, photos[id].OwnerID))
	}
	for id := int64(1); id <= 200; id++ {
		c := &app.Comment{ID: id, OnPhoto: r.IntN(2) == 0, ParentID: r.Int64N(count + 20)}
		c.Kind, c.Folder, c.Photo = []app.Kind{"folder", "album", "photo", "Photo"}[r.IntN(4)], byID[c.ParentID], photos[c.ParentID]
		code, label := "NULL", "NULL"
		if n := r.Int64N(3); n > 0 {
			c.Code, code = &n, fmt.Sprint(n)
		}
		if r.IntN(2) == 0 {
			c.Label, label = sql.NullString{String: "folder", Valid: true}, "'folder'"
		}
		comments[id] = c
		rows["comments"] = append(rows["comments"],
			fmt.Sprintf("%d, '%s', %s, %s, %t, %d", id, c.Kind, code, label, c.OnPhoto, c.ParentID))
	}
	for table, columns := range map[string]string{
		"folders": "id BIGINT PRIMARY KEY, owner_id BIGINT, parent_id BIGINT, mirror_id BIGINT",
		"links":   "from_id BIGINT, to_id BIGINT",
		"photos":  "id BIGINT PRIMARY KEY, owner_id BIGINT",
		"comments": "id BIGINT PRIMARY KEY, kind VARCHAR(9), code BIGINT, label VARCHAR(9), on_photo BOOLEAN, " +
			"parent_id BIGINT",
	} {
		insert(t, db, table, columns, rows[table])
	}
	return folders, comments
}

// seedNotes stores a long thread and a circle, and notes whose keys name a note, a photo, both or neither.
func seedNotes(t *testing.T, db *testdb.DB, comments map[int64]access.Entity) map[int64]access.Entity {
	const count = 70
	r, byID, photos := rand.New(rand.NewPCG(3, 4)), map[int64]*app.Note{}, map[int64]*app.Photo{}
	for id := int64(1); id <= count; id++ {
		n := &app.Note{ID: id, AuthorID: r.Int64N(4), ParentID: r.Int64N(count + 9), Votes: []app.Vote{}}
		if n.Kind = []app.Kind{"note", "photo"}[r.IntN(2)]; id <= 32 {
			n.Kind, n.ParentID = "note", id-1
		}
		byID[id] = n
	}
	byID[1].Kind, byID[16].ParentID, byID[31].ParentID = "photo", 999, 32
	for _, c := range comments {
		if photo := c.(*app.Comment).Photo; photo != nil {
			photos[photo.ID] = photo
		}
	}
	notes, rows := map[int64]access.Entity{}, map[string][]string{}
	for id := int64(1); id <= count; id++ {
		n := byID[id]
		if n.Kind == "photo" && n.ParentID%2 == 0 && photos[n.ParentID] == nil {
			n.ParentID = 0
		}
		n.Reply, n.Photo, notes[id] = byID[n.ParentID], photos[n.ParentID], n
		rows["notes"] = append(rows["notes"], fmt.Sprintf("%d, %d, %d, '%s'", id, n.AuthorID, n.ParentID, n.Kind))
		vote := app.Vote{NoteID: id, UserID: r.Int64N(3), Level: r.Int64N(3)}
		n.Votes = append(n.Votes, vote)
		rows["votes"] = append(rows["votes"], fmt.Sprintf("%d, %d, %d", id, vote.UserID, vote.Level))
	}
	insert(t, db, "notes", "id BIGINT PRIMARY KEY, author_id BIGINT, parent_id BIGINT, kind VARCHAR(9)", rows["notes"])
	insert(t, db, "votes", "note_id BIGINT, user_id BIGINT, level BIGINT", rows["votes"])
	return notes
}

func TestListsAgreeWithDecisions(t *testing.T) {
	onEach(t, func(t *testing.T, db *testdb.DB) {
		az, u := open(t), &app.User{ID: 1}
		folders, comments := seed(t, db)
		compare := func(table string, op access.Operation, entities map[int64]access.Entity, cond query.Cond, err error) {
			t.Run(string(op), func(t *testing.T) {
				must(t, err)
				want := slices.DeleteFunc(slices.Sorted(maps.Keys(entities)), func(id int64) bool {
					return !az.Handler().Check(t.Context(), u, op, entities[id]).IsAllowed()
				})
				if got := listed(t, db, table, cond); !slices.Equal(got, want) || len(want) == 0 {
					t.Errorf("listed %v, and decisions allow %v", got, want)
				}
			})
		}
		for _, op := range []access.Operation{"switch", "orphan", "either", "flag", "nullable", "helper", "tag"} {
			cond, err := az.Comment.Where(t.Context(), u, op)
			compare("comments", op, comments, cond, err)
		}
		notes := seedNotes(t, db, comments)
		for _, op := range []access.Operation{"top", "top_photo", "flag", "blind", "guarded", "voted"} {
			cond, err := az.Note.Where(t.Context(), u, op)
			compare("notes", op, notes, cond, err)
		}
		for _, op := range []access.Operation{"up", "both", "linked"} {
			cond, err := az.Folder.Where(t.Context(), u, op)
			compare("folders", op, folders, cond, err)
		}
	})
}

func TestAChainThatIsNotCheckedGrantsNothingOnACycle(t *testing.T) {
	onEach(t, func(t *testing.T, db *testdb.DB) {
		rows := []string{"1, 0", "2, 1", "3, 0", "4, 3", "5, 99", "6, 7", "7, 6", "8, 7"}
		insert(t, db, "workers", "id BIGINT PRIMARY KEY, boss_id BIGINT", rows)
		cond, err := open(t).Worker.Where(t.Context(), &app.User{ID: 1}, "independent")
		must(t, err)
		// A boss who is gone reads as none, since nothing tells the decision otherwise.
		if got := listed(t, db, "workers", cond); !slices.Equal(got, []int64{3, 4, 5}) {
			t.Errorf("listed %v", got)
		}
	})
}

func onEach(t *testing.T, test func(*testing.T, *testdb.DB)) {
	for name, open := range map[string]func(testing.TB) *testdb.DB{
		"SQLite": testdb.SQLite, "Postgres": testdb.Postgres, "MySQL": testdb.MySQL, "MariaDB": testdb.MariaDB,
	} {
		t.Run(name, func(t *testing.T) { test(t, open(t)) })
	}
}
