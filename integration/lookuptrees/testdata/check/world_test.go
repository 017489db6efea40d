package check

import (
	"context"
	"database/sql"
	"errors"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/waaseyaa/accessgen/integration/internal/testdb"
	"github.com/waaseyaa/accessgen/integration/lookuptrees/made/app"
	"github.com/waaseyaa/accessgen/runtime/query"
)

const users = 3

// A world holds the same rows in memory and in a database. It is the Store that decisions ask.
type world struct {
	db       *testdb.DB
	pages    []*app.Page
	folders  []*app.Folder
	projects []*app.Project
	spaces   []*app.Space
	topics   []*app.Topic
	members  []*app.Member
	links    []*app.Link
	seats    []*app.Seat

	// user is the one whose decision is being made, and callsLeft is how many more lookups that may make.
	user      int64
	callsLeft int
}

// errEndless stands for a decision that would not end.
var errEndless = errors.New("too many calls")

// parents returns the parent of each id, which is 0 at the top. Some ids have no row. From 100 on there is a chain
// whose rows lie on both sides of each depth guard.
func parents(random *rand.Rand, depth int64) (ids []int64, parent map[int64]int64) {
	parent = map[int64]int64{20: 21, 21: 22, 22: 20, 23: 23, 24: 20, 25: 24, 26: 27, 27: 26, 100: 0}
	for id := int64(1); id < 20; id++ {
		if id%7 != 3 {
			parent[id] = random.Int64N(id)
		}
	}
	for id := int64(101); id < 100+depth; id++ {
		parent[id] = id - 1
	}
	if random.IntN(2) == 0 {
		parent[0] = random.Int64N(3)
	}
	for id := range 100 + depth {
		if _, ok := parent[id]; ok {
			ids = append(ids, id)
		}
	}
	return ids, parent
}

func slug(id int64) string {
	if id == 0 {
		return ""
	}
	return "topic" + string(rune('a'+id%26)) + string(rune('a'+id/26%26)) + string(rune('a'+id/676))
}

// newWorld makes a page for each id that is given.
func newWorld(t *testing.T, db *testdb.DB, random *rand.Rand, depth int64, named []int64) *world {
	w := &world{db: db}
	ids, parent := parents(random, depth)
	for _, id := range ids {
		// Only the top of the long chain has anything that ends a walk.
		plain, up := id > 100, parent[id]
		owner := func() int64 {
			if plain {
				return 9
			}
			return 1 + random.Int64N(2*users)
		}
		f := &app.Folder{ID: id, OwnerID: owner(), Locked: !plain && random.IntN(7) == 0}
		s := &app.Space{ID: id, OwnerID: owner()}
		if up != 0 || id%2 == 1 {
			f.ParentID, s.ParentID = new(up), sql.NullInt64{Int64: up, Valid: true}
		}
		w.folders, w.spaces = append(w.folders, f), append(w.spaces, s)
		w.projects = append(w.projects, &app.Project{ID: id, ParentID: up, OwnerID: owner(), Private: owner() == 1})
		topic := &app.Topic{ID: id + 1000, Slug: slug(id), Parent: slug(up), OwnerID: owner()}
		if id%9 == 8 && !plain {
			// A collation that ignores case would find this parent.
			topic.Parent = strings.ToUpper(topic.Parent)
		}
		w.topics = append(w.topics, topic)
		if u := owner(); u <= users {
			w.members = append(w.members, &app.Member{ProjectID: id, UserID: u, Role: app.Role(random.IntN(4))})
		}
		if u := owner(); u <= users {
			w.seats = append(w.seats, &app.Seat{TeamID: id, UserID: u})
		}
		children := []int64{up}
		if id > 0 && id < 28 && random.IntN(3) == 0 {
			children = append(children, random.Int64N(id))
		}
		for _, child := range children {
			if child != 0 || id%2 == 1 {
				w.links = append(w.links, &app.Link{ID: int64(len(w.links) + 1), TeamID: id, ChildID: child})
			}
		}
	}
	w.pages = []*app.Page{{ID: 5000, AuthorID: 1}}
	for _, id := range named {
		w.pages = append(w.pages, &app.Page{
			ID: id + 1, FolderID: new(id), ProjectID: id, SpaceID: sql.NullInt64{Int64: id, Valid: true},
			Topic: slug(id), TeamID: id, AuthorID: 1 + random.Int64N(users),
		})
	}

	const id, number, null, text = "id BIGINT PRIMARY KEY, ", " BIGINT NOT NULL", " BIGINT", " VARCHAR(20) NOT NULL"
	store(t, db, "pages", w.pages, id+"folder_id"+null+", project_id"+number+", space_id"+null+", topic"+text+
		", team_id"+number+", author_id"+number)
	store(t, db, "folders", w.folders, id+"parent_id"+null+", owner_id"+number+", locked BOOLEAN NOT NULL")
	store(t, db, "projects", w.projects, id+"parent_id"+number+", owner_id"+number+", private BOOLEAN NOT NULL")
	store(t, db, "spaces", w.spaces, id+"parent_id"+null+", owner_id"+number)
	store(t, db, "topics", w.topics, id+"slug"+text+" UNIQUE, parent"+text+", owner_id"+number)
	store(t, db, "members", w.members, "project_id"+number+", user_id"+number+", role"+number+
		", UNIQUE (project_id, user_id)")
	store(t, db, "seats", w.seats, "team_id"+number+", user_id"+number)
	store(t, db, "links", w.links, id+"team_id"+number+", child_id"+number)
	db.Run(t, "CREATE TABLE nests AS SELECT team_id, child_id FROM links")
	db.Index(t, "nests", "team_id", "child_id")
	return w
}

// store makes a table of rows, whose columns are in the order of their fields.
func store[T any](t *testing.T, db *testdb.DB, table string, rows []*T, columns string) {
	db.Run(t, "CREATE TABLE "+table+" ("+columns+")")
	var tuples []string
	var args []any
	for _, row := range rows {
		var marks []string
		for _, field := range reflect.ValueOf(row).Elem().Fields() {
			args, marks = append(args, field.Interface()), append(marks, "?")
			if db.Dialect == query.Postgres {
				marks[len(marks)-1] = "$" + strconv.Itoa(len(args))
			}
		}
		tuples = append(tuples, "("+strings.Join(marks, ", ")+")")
	}
	db.Run(t, "INSERT INTO "+table+" VALUES "+strings.Join(tuples, ", "), args...)
	db.Index(t, table)
}

// find returns a copy of the row that passes a test, or else missing.
func find[T any](w *world, rows []*T, missing error, test func(*T) bool) (*T, error) {
	if w.callsLeft--; w.callsLeft < 0 {
		return nil, errEndless
	}
	if i := slices.IndexFunc(rows, test); i >= 0 {
		return new(*rows[i]), nil
	}
	return nil, missing
}

func byValue[T any](row *T, err error) (value T, _ error) {
	if row != nil {
		value = *row
	}
	return value, err
}

func (w *world) Folder(_ context.Context, id int64) (*app.Folder, error) {
	return find(w, w.folders, sql.ErrNoRows, func(f *app.Folder) bool { return f.ID == id })
}

func (w *world) Project(_ context.Context, id int64) (*app.Project, error) {
	return find(w, w.projects, sql.ErrNoRows, func(p *app.Project) bool { return p.ID == id })
}

func (w *world) OwnedProject(_ context.Context, arg app.OwnedParams) (*app.Project, error) {
	matches := func(p *app.Project) bool { return p.ID == arg.ID && p.OwnerID == arg.OwnerID }
	return find(w, w.projects, sql.ErrNoRows, matches)
}

func (w *world) ProjectOrNil(_ context.Context, id int64) (*app.Project, error) {
	return find(w, w.projects, nil, func(p *app.Project) bool { return p.ID == id })
}

func (w *world) ProjectOrZero(ctx context.Context, id int64) (app.Project, error) {
	return byValue(w.ProjectOrNil(ctx, id))
}

func (w *world) Space(_ context.Context, id int64) (app.Space, error) {
	return byValue(find(w, w.spaces, sql.ErrNoRows, func(s *app.Space) bool { return s.ID == id }))
}

func (w *world) Topic(_ context.Context, slug string) (*app.Topic, error) {
	return find(w, w.topics, sql.ErrNoRows, func(t *app.Topic) bool { return t.Slug == slug })
}

func (w *world) Member(_ context.Context, projectID, userID int64) (*app.Member, error) {
	return find(w, w.members, nil, func(m *app.Member) bool { return m.ProjectID == projectID && m.UserID == userID })
}

func (w *world) HasSeat(_ context.Context, teamID, userID int64) (bool, error) {
	seat, err := find(w, w.seats, nil, func(s *app.Seat) bool { return *s == app.Seat{TeamID: teamID, UserID: userID} })
	return seat != nil, err
}

// Links gives its rows in the worst order, since a list allows only what every order does: first come those from
// which the user's search may never end.
func (w *world) Links(_ context.Context, teamID int64) (links []*app.Link, _ error) {
	for _, link := range w.links {
		if link.TeamID == teamID && w.leadsToRing(link.ChildID, nil) {
			links = slices.Insert(links, 0, link)
		} else if link.TeamID == teamID {
			links = append(links, link)
		}
	}
	return links, nil
}

func (w *world) leadsToRing(team int64, passed []int64) bool {
	if slices.ContainsFunc(w.seats, func(s *app.Seat) bool { return *s == app.Seat{TeamID: team, UserID: w.user} }) {
		return false
	}
	return slices.Contains(passed, team) || slices.ContainsFunc(w.links, func(link *app.Link) bool {
		return link.TeamID == team && w.leadsToRing(link.ChildID, append(passed, team))
	})
}

func (w *world) Nests(ctx context.Context, teamID int64) (nests []app.Nest, _ error) {
	links, err := w.Links(ctx, teamID)
	for _, link := range links {
		nests = append(nests, app.Nest{TeamID: link.TeamID, ChildID: link.ChildID})
	}
	return nests, err
}
