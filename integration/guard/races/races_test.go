package races

import (
	"database/sql"
	"errors"
	"fmt"
	"sync"
	"testing"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/waaseyaa/accessgen/adapters/gormauth"
	"github.com/waaseyaa/accessgen/integration/guard/internal/office"
	"github.com/waaseyaa/accessgen/integration/guard/internal/officedb"
	"github.com/waaseyaa/accessgen/runtime/access"
	"github.com/waaseyaa/accessgen/runtime/query"
)

// pause is how long a statement gets to end, before the test takes it to be waiting for a lock.
const pause = 40 * time.Millisecond

func each(t *testing.T, test func(*testing.T, *officedb.DB)) {
	t.Parallel()
	officedb.Each(t, func(t *testing.T, db *officedb.DB) {
		t.Parallel()
		if db.Dialect == query.SQLite {
			// Otherwise no writer could commit beside an open reader, and there would be little to interleave.
			must(t, db.Plain.Exec("PRAGMA journal_mode = WAL").Error)
		}
		must(t, db.ORM.Use(gormauth.New(db.Az)))
		test(t, db)
	})
}

func as(t *testing.T, db *officedb.DB, user *office.User) *gorm.DB {
	return db.ORM.WithContext(access.WithAccount(t.Context(), user))
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// begin starts f, and returns when it has ended or has had time to block. wait gives its error.
func begin(f func() error) (ended bool, wait func() error) {
	done := make(chan error, 1)
	go func() { done <- f() }()
	select {
	case err := <-done:
		return true, func() error { return err }
	case <-time.After(pause):
		return false, func() error { return <-done }
	}
}

func stored(t *testing.T, db *officedb.DB, id int64) (doc office.Doc) {
	t.Helper()
	must(t, db.Plain.Unscoped().First(&doc, id).Error)
	return doc
}

// A write is one that Bob may make in the seeded database, where he is an editor and owns doc 2.
type write struct {
	name string
	run  func(*gorm.DB) error
	// trace finds a row if the write was stored.
	trace string
}

const retitled = "docs WHERE title = 'late'"

func late() *office.Doc {
	return &office.Doc{ID: 2, OrgID: 1, OwnerID: 2, Title: "late", Status: "open", CreatedAt: officedb.Now}
}

var (
	update = write{"Update", func(db *gorm.DB) error {
		return db.Model(&office.Doc{ID: 2}).Update("title", "late").Error
	}, retitled}
	bulk = write{"a bulk Update", func(db *gorm.DB) error {
		return db.Model(&office.Doc{}).Where("score = 1").Update("title", "late").Error
	}, retitled}
	save   = write{"Save", func(db *gorm.DB) error { return db.Save(late()).Error }, retitled}
	upsert = write{"an upsert", func(db *gorm.DB) error {
		onto := clause.OnConflict{Columns: []clause.Column{{Name: "id"}}}
		onto.DoUpdates = clause.AssignmentColumns([]string{"title"})
		return db.Clauses(onto).Create(late()).Error
	}, retitled}
	untag = write{"a delete of a link", func(db *gorm.DB) error {
		return db.Model(&office.Doc{ID: 2}).Association("Tags").Clear()
	}, "docs WHERE id = 2 AND id NOT IN (SELECT doc_id FROM doc_tags)"}
	remove = write{"Delete", func(db *gorm.DB) error {
		return db.Delete(&office.Doc{ID: 2}).Error
	}, "docs WHERE id = 2 AND deleted_at IS NOT NULL"}
	create = write{"Create", func(db *gorm.DB) error {
		return db.Create(&office.Doc{OrgID: 1, OwnerID: 2, Title: "late"}).Error
	}, retitled}
	comment = write{"a Create two relations away", func(db *gorm.DB) error {
		return db.Create(&office.Comment{DocID: 2, AuthorID: 2, Body: "late"}).Error
	}, "comments WHERE body = 'late'"}
	rename = write{"an Update whose rule is a lookup", func(db *gorm.DB) error {
		return db.Model(&office.Tag{ID: 1}).Update("name", "late").Error
	}, "tags WHERE name = 'late'"}
	secret = write{"an Update of a hidden field", func(db *gorm.DB) error {
		return db.Model(&office.Doc{ID: 2}).Update("secret", "late").Error
	}, "docs WHERE secret = 'late'"}
)

func (w write) isStored(t *testing.T, db *officedb.DB) bool {
	t.Helper()
	var n int64
	must(t, db.Plain.Raw("SELECT COUNT(*) FROM "+w.trace).Scan(&n).Error)
	return n > 0
}

// rivals are changes, each with the writes that Bob may no longer make after it.
var rivals = []struct {
	name, statement string
	stops           []write
}{
	{"locked", "UPDATE docs SET locked = TRUE WHERE id = 2", []write{update, bulk, save, upsert, untag}},
	{"moved", "UPDATE docs SET org_id = 2 WHERE id = 2", []write{update, save, upsert, remove, comment}},
	{"handed over", "UPDATE docs SET owner_id = 1 WHERE id = 2", []write{remove, secret}},
	{"demoted", "UPDATE memberships SET role = 'reader' WHERE id = 2", []write{update, create, rename}},
	{"removed", "DELETE FROM memberships WHERE id = 2", []write{update, create}},
	{
		"revoked", "UPDATE memberships SET deleted_at = CURRENT_TIMESTAMP WHERE id = 2",
		[]write{update, bulk, save, upsert, untag, remove, create, comment, rename},
	},
}

// eachRace runs test on each rival and each write that it stops, from the seeded rows.
func eachRace(t *testing.T, db *officedb.DB, test func(t *testing.T, rival string, w write)) {
	for _, rival := range rivals {
		for _, w := range rival.stops {
			t.Run(rival.name+"/"+w.name, func(t *testing.T) {
				db.Reset(t)
				test(t, rival.statement, w)
			})
		}
	}
}

// The rival's change is made but not committed when the write starts, so a plain read would not see it.
func TestAWriteWaitsForAPendingChange(t *testing.T) {
	each(t, func(t *testing.T, db *officedb.DB) {
		eachRace(t, db, func(t *testing.T, rival string, w write) {
			tx := db.Plain.Begin()
			defer tx.Rollback()
			must(t, tx.Exec(rival).Error)
			_, wait := begin(func() error { return w.run(as(t, db, officedb.Bob)) })
			must(t, tx.Commit().Error)
			// There is no error if the row has gone out of sight.
			if err := wait(); err != nil && !errors.Is(err, access.ErrDenied) {
				t.Errorf("got %v, want a refusal", err)
			}
			if w.isStored(t, db) {
				t.Error("the write passed on what the rival had changed")
			}
		})
	})
}

// The write has been checked but not committed when the rival starts, so the rival must come after it.
func TestAChangeWaitsForAPendingWrite(t *testing.T) {
	each(t, func(t *testing.T, db *officedb.DB) {
		eachRace(t, db, func(t *testing.T, rival string, w write) {
			tx := as(t, db, officedb.Bob).Begin()
			defer tx.Rollback()
			must(t, w.run(tx))
			ended, wait := begin(func() error { return db.Plain.Exec(rival).Error })
			must(t, tx.Commit().Error)
			must(t, wait())
			if ended {
				t.Error("the rival committed between the write's check and its commit")
			}
			if !w.isStored(t, db) {
				t.Error("the write was lost")
			}
		})
	})
}

// The rival commits after Bob's transaction has taken its snapshot, in which the write is still allowed.
func TestAnOldSnapshotAllowsNothing(t *testing.T) {
	each(t, func(t *testing.T, db *officedb.DB) {
		levels := []sql.IsolationLevel{sql.LevelReadCommitted, sql.LevelRepeatableRead}
		switch db.Dialect {
		case query.SQLite:
			levels = []sql.IsolationLevel{sql.LevelDefault}
		case query.Postgres:
			// At this level MySQL's reads take locks, so the rival could not commit.
			levels = append(levels, sql.LevelSerializable)
		}
		for _, level := range levels {
			t.Run(level.String(), func(t *testing.T) {
				eachRace(t, db, func(t *testing.T, rival string, w write) {
					// The write may be refused, match nothing, or fail to serialize. Only what is stored counts.
					err := as(t, db, officedb.Bob).Transaction(func(tx *gorm.DB) error {
						must(t, tx.First(&office.Doc{}, 2).Error)
						must(t, db.Plain.Exec(rival).Error)
						return w.run(tx)
					}, &sql.TxOptions{Isolation: level})
					if w.isStored(t, db) {
						t.Errorf("the write passed on the snapshot, with the error %v", err)
					}
				})
			})
		}
	})
}

func TestABulkUpdateSkipsOrRefusesARowThatComesToMatch(t *testing.T) {
	each(t, func(t *testing.T, db *officedb.DB) {
		// Doc 4 is locked, and doc 6 is hidden. The rival holds doc 2 as well, so that the update waits for it.
		tx := db.Plain.Begin()
		defer tx.Rollback()
		must(t, tx.Exec("UPDATE docs SET score = 1 WHERE id IN (2, 4, 6)").Error)
		_, wait := begin(func() error { return bulk.run(as(t, db, officedb.Bob)) })
		must(t, tx.Commit().Error)
		err := wait()
		if err != nil && !errors.Is(err, access.ErrDenied) {
			t.Errorf("got %v, want no error or a refusal", err)
		}
		for id, want := range map[int64]bool{2: err == nil, 4: false, 6: false} {
			if got := stored(t, db, id).Title == "late"; got != want {
				t.Errorf("doc %d was written: %t, want %t", id, got, want)
			}
		}
	})
}

// Bob's upsert finds no row to check, since the rival's insert of that id is not committed yet.
func TestAnUpsertDoesNotTakeOverARowThatAppears(t *testing.T) {
	each(t, func(t *testing.T, db *officedb.DB) {
		tx := db.Plain.Begin()
		defer tx.Rollback()
		must(t, tx.Create(&office.Doc{ID: 50, OrgID: 2, OwnerID: 4, Title: "theirs"}).Error)
		_, wait := begin(func() error {
			return as(t, db, officedb.Bob).Save(&[]office.Doc{{ID: 50, OrgID: 1, OwnerID: 2, Title: "mine"}}).Error
		})
		must(t, tx.Commit().Error)
		if err, doc := wait(), stored(t, db, 50); err == nil || doc.Title != "theirs" {
			t.Errorf("got the error %v and the title %q, want an error and the rival's doc", err, doc.Title)
		}
	})
}

func TestSaveKeepsAHiddenFieldThatAnotherIsChanging(t *testing.T) {
	each(t, func(t *testing.T, db *officedb.DB) {
		var doc office.Doc
		must(t, as(t, db, officedb.Bob).First(&doc, 1).Error)
		doc.Title = "by bob"
		tx := as(t, db, officedb.Ann).Begin()
		defer tx.Rollback()
		must(t, tx.Model(&office.Doc{ID: 1}).Update("secret", "by ann").Error)
		_, wait := begin(func() error { return as(t, db, officedb.Bob).Save(&doc).Error })
		must(t, tx.Commit().Error)
		must(t, wait())
		if got := stored(t, db, 1); got.Title != "by bob" || got.Secret != "by ann" {
			t.Errorf("got the title %q and the secret %q, want both writes", got.Title, got.Secret)
		}
	})
}

// Each delete is allowed alone, and they write different rows.
func TestTwoAdminsCannotRevokeEachOther(t *testing.T) {
	each(t, func(t *testing.T, db *officedb.DB) {
		must(t, db.Plain.Exec("UPDATE memberships SET deleted_at = NULL WHERE id = 5").Error)
		tx := as(t, db, officedb.Ann).Begin()
		defer tx.Rollback()
		must(t, tx.Delete(&office.Membership{ID: 5}).Error)
		_, wait := begin(func() error { return as(t, db, officedb.Eve).Delete(&office.Membership{ID: 1}).Error })
		must(t, tx.Commit().Error)
		err := wait()
		var admins []int64
		must(t, db.Plain.Model(&office.Membership{}).Where("org_id = 1 AND role = 'admin'").
			Pluck("user_id", &admins).Error)
		if len(admins) != 1 || admins[0] != officedb.Ann.ID {
			t.Errorf("the admins are %v after the error %v, want only Ann", admins, err)
		}
	})
}

// Without the guard none of these writes fails, so with it none may deadlock or find the database busy.
func TestNoConcurrentWriteFailsOrIsLost(t *testing.T) {
	const writers, rounds = 4, 10
	each(t, func(t *testing.T, db *officedb.DB) {
		before := stored(t, db, 1).Score
		var group sync.WaitGroup
		for i := range writers {
			user := []*office.User{officedb.Ann, officedb.Bob}[i%2]
			group.Go(func() {
				for round := range rounds {
					orm := as(t, db, user)
					if err := errors.Join(
						orm.Model(&office.Doc{ID: 1}).UpdateColumn("score", gorm.Expr("score + 1")).Error,
						orm.Create(&office.Comment{DocID: 1, AuthorID: user.ID,
							Body: fmt.Sprint("round ", round)}).Error,
					); err != nil {
						t.Error(err)
						return
					}
				}
			})
		}
		group.Wait()
		var made int64
		must(t, db.Plain.Model(&office.Comment{}).Where("body LIKE 'round %'").Count(&made).Error)
		if added := stored(t, db, 1).Score - before; added != writers*rounds || made != writers*rounds {
			t.Errorf("%d increments and %d comments are stored, want %d of each", added, made, writers*rounds)
		}
	})
}
