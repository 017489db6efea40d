package guard

import (
	"context"
	"errors"
	"testing"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/logger"

	"github.com/waaseyaa/accessgen/adapters/gormauth"
	"github.com/waaseyaa/accessgen/integration/guard/internal/office"
	"github.com/waaseyaa/accessgen/integration/guard/internal/officedb"
	"github.com/waaseyaa/accessgen/runtime/access"
	"github.com/waaseyaa/accessgen/runtime/query"
)

func writingAs(db *gorm.DB, u *office.User) *gorm.DB {
	return db.WithContext(access.WithAccount(context.Background(), u))
}

func TestWriteEdges(t *testing.T) {
	officedb.Each(t, func(t *testing.T, db *officedb.DB) {
		guardedForWrites(t, db)
		for _, test := range []func(*testing.T, *officedb.DB){
			writeNeedsSomeone, returningHidesFields, otherConfigurations, bulkWriteIsFewStatements,
			writeWaitsForRevocation, foundingAnOrg,
		} {
			test(t, db)
			db.Reset(t)
		}
	})
}

func writeNeedsSomeone(t *testing.T, db *officedb.DB) {
	for _, tx := range []*gorm.DB{
		db.ORM.Create(newDoc(1, "x")), db.ORM.Model(docRow(1)).Update("title", "x"), db.ORM.Delete(docRow(1)),
		db.ORM.Create(&office.Ban{}), db.ORM.Where("doc_id = 1").Delete(&officedb.DocTag{}),
	} {
		if !errors.Is(tx.Error, gormauth.ErrNoAccount) {
			t.Errorf("a write of %s with no account gave %v", tx.Statement.Table, tx.Error)
		}
	}
	system := db.ORM.WithContext(access.AsSystem(context.Background(), "test"))
	if err := errors.Join(db.ORM.Create(&office.Event{}).Error, system.Create(&office.Ban{}).Error); err != nil {
		t.Error(err)
	}
}

func returningHidesFields(t *testing.T, db *officedb.DB) {
	if db.Dialect == query.MySQL {
		return // It has no UPDATE ... RETURNING.
	}
	bob := writingAs(db.ORM, officedb.Bob).Clauses(clause.Returning{}).Session(&gorm.Session{})
	var docs []office.Doc
	err := affects(2, bob.Model(&docs).Where("id IN (1, 2, 6)").UpdateColumn("score", 7))
	if err != nil || len(docs) != 2 {
		t.Fatalf("got %v and %v", docs, err)
	}
	for _, d := range docs {
		if own := d.ID == 2; d.Score != 7 || (d.Secret != "") != own || (d.Budget != nil) != own || d.Org != nil {
			t.Errorf("RETURNING gave %+v", d)
		}
	}
	refused := docRow(1)
	if err := bob.Model(refused).Update("public", true).Error; err == nil || refused.Title+refused.Secret != "" {
		t.Errorf("a refused update gave %+v and %v", refused, err)
	}
	if err := bob.Where("id = 2").Delete(&docs).Error; err != nil || len(docs) != 1 || !docs[0].DeletedAt.Valid {
		t.Errorf("a delete returned %+v and %v", docs, err)
	}
}

func otherConfigurations(t *testing.T, db *officedb.DB) {
	orm := db.Handle(t, func(c *gorm.Config) { c.SkipDefaultTransaction, c.PrepareStmt = true, true })
	if err := orm.Use(gormauth.New(db.Az)); err != nil {
		t.Fatal(err)
	}
	before := db.Dump(t)
	err := writingAs(orm, officedb.Bob).Model(docRow(2)).Update("public", true).Error
	if !errors.Is(err, access.ErrDenied) || db.Dump(t) != before {
		t.Errorf("without default transactions, a refusal gave %v or was not undone", err)
	}
	if err := writingAs(orm, officedb.Bob).Create(newDoc(2, "x")).Error; err != nil || db.Dump(t) == before {
		t.Errorf("without default transactions, a create gave %v or was lost", err)
	}
}

// A statementCounter counts the statements that GORM logs.
type statementCounter struct {
	logger.Interface
	n *int
}

func (c statementCounter) Trace(context.Context, time.Time, func() (string, int64), error) { *c.n++ }

func bulkWriteIsFewStatements(t *testing.T, db *officedb.DB) {
	var n int
	bob := writingAs(db.ORM, officedb.Bob).Session(&gorm.Session{
		SkipHooks: true, Logger: statementCounter{logger.Discard, &n},
	})
	docs := make([]office.Doc, 200)
	for i := range docs {
		docs[i] = *newDoc(2, "bulk")
	}
	err := errors.Join(
		affects(200, bob.Create(&docs)), bob.Save(&docs).Error,
		affects(200, bob.Model(&office.Doc{}).Where("title = 'bulk'").Update("score", 9)),
		affects(200, bob.Delete(&docs)))
	if err != nil || n > 20 {
		t.Errorf("four writes of 200 rows logged %d statements, and gave %v", n, err)
	}
}

// A revocation is under way when each write begins: one whose rule reads a relation, and one whose rule has a lookup.
func writeWaitsForRevocation(t *testing.T, db *officedb.DB) {
	if db.Dialect == query.SQLite {
		return // It has one writer at a time.
	}
	revoking := db.Plain.Begin()
	if err := revoking.Model(&office.Membership{ID: 2}).Update("role", office.Reader).Error; err != nil {
		t.Fatal(err)
	}
	bob, results := writingAs(db.ORM, officedb.Bob), make(chan error)
	go func() { results <- bob.Model(docRow(2)).Update("title", "x").Error }()
	go func() { results <- bob.Model(&office.Tag{ID: 1}).Update("name", "x").Error }()
	time.Sleep(200 * time.Millisecond)
	if err := revoking.Commit().Error; err != nil {
		t.Fatal(err)
	}
	for range 2 {
		if err := <-results; !errors.Is(err, access.ErrDenied) {
			t.Errorf("a write beside a revocation gave %v", err)
		}
	}
}

// founders lets anyone create an org or a membership.
type founders struct{}

func (founders) AppliesTo(entityType string) bool {
	return entityType == "org" || entityType == "membership"
}

func (founders) Access(context.Context, access.Account, access.Operation, access.Entity) access.Result {
	return access.Neutral()
}

func (founders) CreateAccess(context.Context, access.Account, string, string) access.Result {
	return access.Allowed()
}

func foundingAnOrg(t *testing.T, shared *officedb.DB) {
	db := officedb.Connect(t, shared.Pool, shared.Dialect)
	db.Az.Handler().AddPolicy(founders{})
	guardedForWrites(t, db)
	eve, before := writingAs(db.ORM, officedb.Eve), db.Dump(t)
	for _, members := range [][]office.Membership{nil, {{UserID: 1}}} {
		err := eve.Create(&office.Org{Members: members}).Error
		if !errors.Is(err, access.ErrDenied) || db.Dump(t) != before {
			t.Errorf("an org that its creator cannot view gave %v, or was not undone", err)
		}
	}
	org := office.Org{Members: []office.Membership{{UserID: 5, Role: office.Admin}, {UserID: 1}}}
	if err := eve.Create(&org).Error; err != nil {
		t.Fatal(err)
	}
	if err := eve.Model(&org).Update("name", "mine").Error; err != nil {
		t.Error(err)
	}
}
