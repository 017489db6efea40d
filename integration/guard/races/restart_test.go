package races

import (
	"database/sql"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"testing"

	"gorm.io/gorm"

	"github.com/waaseyaa/accessgen/adapters/gormauth"
	"github.com/waaseyaa/accessgen/integration/guard/internal/office"
	"github.com/waaseyaa/accessgen/integration/guard/internal/officedb"
	"github.com/waaseyaa/accessgen/integration/internal/testdb"
	"github.com/waaseyaa/accessgen/runtime/access"
	"github.com/waaseyaa/accessgen/runtime/query"
)

const script = "../../../.ci/postgres"

// ownServer starts a PostgreSQL that only this test uses. control runs one of the script's commands on it.
func ownServer(t *testing.T) (db *officedb.DB, control func(command string) string) {
	if testing.Short() {
		t.Skip("starts a server")
	}
	if out, err := exec.CommandContext(t.Context(), script, "find").CombinedOutput(); err != nil {
		if os.Getenv("ACCESSGEN_SKIP_NOTHING") == "1" {
			t.Fatalf("%v: %s", err, out)
		}
		t.Skipf("%v: %s", err, out)
	}
	// The server may run as another user, who cannot enter t.TempDir.
	dir, err := os.MkdirTemp("", "accessgen-restart-")
	must(t, err)
	t.Cleanup(func() {
		// This fails if the test ended while the server was down.
		_ = exec.Command(script, "crash", dir).Run()
		must(t, os.RemoveAll(dir))
	})
	control = func(command string) string {
		out, err := exec.CommandContext(t.Context(), script, command, dir).CombinedOutput()
		if err != nil {
			t.Fatalf("%s: %v\n%s", command, err, out)
		}
		return strings.TrimSpace(string(out))
	}
	pool, err := sql.Open("pgx", control("start"))
	must(t, err)
	t.Cleanup(func() { _ = pool.Close() }) // Its connections may be dead.
	db = officedb.Open(t, &testdb.DB{DB: pool, Dialect: query.Postgres})
	must(t, db.ORM.Use(gormauth.New(db.Az)))
	return db, control
}

func TestACrashLosesNoWriteAndLetsNoneThrough(t *testing.T) {
	t.Parallel()
	db, control := ownServer(t)
	ann, bob, cat := as(t, db, officedb.Ann), as(t, db, officedb.Bob), as(t, db, officedb.Cat)

	// Cat writes, and is then revoked. Bob has a write that is checked and not committed.
	must(t, cat.Model(&office.Doc{ID: 8}).Update("title", "in time").Error)
	must(t, as(t, db, officedb.Dan).Delete(&office.Membership{ID: 6}).Error)
	pending := bob.Begin()
	must(t, update.run(pending))

	// Ann creates docs until the server is gone, while Cat tries to.
	var (
		group        sync.WaitGroup
		acknowledged []string
		busy         = make(chan struct{})
		underWay     = sync.OnceFunc(func() { close(busy) })
	)
	group.Go(func() {
		defer underWay()
		for i := 0; ; i++ {
			title := fmt.Sprint("by ann ", i)
			if ann.Create(&office.Doc{OrgID: 1, OwnerID: 1, Title: title}).Error != nil {
				return
			}
			if acknowledged = append(acknowledged, title); i == 5 {
				underWay()
			}
		}
	})
	byCat := func() error { return cat.Create(&office.Doc{OrgID: 2, OwnerID: 3, Title: "by cat"}).Error }
	group.Go(func() {
		for errors.Is(byCat(), access.ErrDenied) {
			continue
		}
	})
	<-busy

	// The crash comes within one more write, after its UPDATE and before its commit.
	crash := db.Handle(t)
	must(t, crash.Callback().Update().Before("gorm:after_update").
		Register("crash", func(*gorm.DB) { control("crash") }))
	must(t, crash.Use(gormauth.New(db.Az)))
	if crash.WithContext(ann.Statement.Context).Model(&office.Doc{ID: 1}).Update("title", "late").Error == nil {
		t.Error("a write that the crash cut short gave no error")
	}
	group.Wait()
	var docs []office.Doc
	if err := bob.Find(&docs).Error; err == nil || len(docs) > 0 {
		t.Errorf("with no server, a read gave %d docs and the error %v", len(docs), err)
	}

	control("start")
	// The pool finds out that a connection is dead by using it.
	for range 10 {
		_ = db.Pool.PingContext(t.Context())
	}
	if create.run(pending) == nil || pending.Commit().Error == nil {
		t.Error("a transaction from before the crash went on")
	}
	if err := byCat(); !errors.Is(err, access.ErrDenied) {
		t.Errorf("after the restart, the revoked member got %v, want a refusal", err)
	}
	var titles, events []string
	must(t, db.Plain.Model(&office.Doc{}).Pluck("title", &titles).Error)
	must(t, db.Plain.Model(&office.Event{}).Where("text LIKE 'created %'").Pluck("text", &events).Error)
	if len(acknowledged) <= 5 {
		t.Errorf("only %d creates passed before the crash", len(acknowledged))
	}
	for _, title := range append(acknowledged, "in time") {
		if !slices.Contains(titles, title) {
			t.Errorf("the write %q was acknowledged, and is lost", title)
		}
	}
	if slices.Contains(titles, "late") || slices.Contains(titles, "by cat") {
		t.Errorf("a write that was refused or not committed is stored: %q", titles)
	}
	created := slices.DeleteFunc(titles, func(title string) bool { return !strings.HasPrefix(title, "by ann") })
	if len(events) != len(created) {
		t.Errorf("%d docs were created, and their hooks left %d events", len(created), len(events))
	}

	// The same handle works again.
	must(t, update.run(bob))
	if !update.isStored(t, db) {
		t.Error("a write after the restart is not stored")
	}
}
