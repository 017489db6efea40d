package chains

// This file runs the chains on both databases, and compares what came of them.

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/logger"

	"github.com/waaseyaa/accessgen/adapters/gormauth"
	"github.com/waaseyaa/accessgen/integration/guard/internal/office"
	"github.com/waaseyaa/accessgen/integration/guard/internal/officedb"
	"github.com/waaseyaa/accessgen/runtime/access"
)

var (
	worlds    = flag.Uint64("worlds", 1, "how many worlds to draw for each database")
	firstSeed = flag.Uint64("seed", 1, "the seed of the first world")
)

func TestReadsGiveWhatTheCopyGives(t *testing.T) {
	run(t, 60, (*trial).read, map[string]float64{"answered": 0.9, "answered with rows": 0.3, "narrowed": 0.3})
}

func TestWritesPassOrLeaveNothing(t *testing.T) {
	run(t, 40, (*trial).write, map[string]float64{"answered": 0.9, "written": 0.08, "refused": 0.15})
}

// A trial is one account in one world.
type trial struct {
	*testing.T
	judge
	// full is guarded, and holds judge.stored. part is the copy, and holds seen.
	full, part *officedb.DB
	seen       state
	me         int64
	// counts says how many chains came to each end, and failed which forms have been reported.
	counts map[string]int
	failed map[string]bool
}

// run tries chains for each account. Each end in least must be reached by that share of them, so that neither a guard
// that refuses everything nor chains that find nothing can pass.
func run(t *testing.T, chains uint64, try func(*trial, uint64), least map[string]float64) {
	for i, kind := range officedb.Kinds {
		t.Run(kind.Name, func(t *testing.T) {
			t.Parallel()
			tr := &trial{T: t, counts: map[string]int{}, failed: map[string]bool{}}
			tr.full, tr.part = officedb.Open(t, kind.Open(t)), officedb.Open(t, kind.Open(t))
			must(t, tr.full.ORM.Use(gormauth.New(tr.full.Az)))
			// The judge's lookups must not go through the guard.
			tr.handler = officedb.Connect(t, tr.full.Pool, tr.full.Dialect).Az.Handler()
			tr.full.Fill(t, high())
			tr.part.Fill(t, high())
			for _, db := range []*officedb.DB{tr.full, tr.part} {
				must(t, db.Plain.Create(&office.Event{ID: fresh}).Error)
			}
			total := 0
			for world := *firstSeed; world < *firstSeed+*worlds; world++ {
				// Each database gets other worlds and chains, so four find more than one.
				r := rand.New(rand.NewPCG(world, uint64(i)))
				tr.full.Fill(t, newWorld(r))
				tr.stored = load(t, tr.full.Plain)
				for _, user := range append([]*office.User{nil}, users...) {
					tr.account, tr.me = nil, 0
					if user != nil {
						tr.account, tr.me = user, user.ID
					}
					tr.seen = tr.visible()
					tr.part.Fill(t, tr.seen.rows())
					for range chains {
						try(tr, r.Uint64())
						total++
					}
				}
			}
			t.Logf("%d chains: %v", total, tr.counts)
			for end, share := range least {
				if float64(tr.counts[end]) < share*float64(total) {
					t.Errorf("only %d of %d chains were %s, want %.0f%%", tr.counts[end], total, end, 100*share)
				}
			}
		})
	}
}

// A transcript is a logger that keeps the statements, for the report of a failure.
type transcript struct {
	logger.Interface
	strings.Builder
}

func (l *transcript) Trace(_ context.Context, _ time.Time, statement func() (string, int64), _ error) {
	text, _ := statement()
	fmt.Fprintf(l, "\t%.1500s\n", text)
}

// start makes a chain on db, which is the copy's handle or the guarded one.
func (tr *trial) start(seed uint64, db *gorm.DB, onCopy bool) (*chain, *transcript) {
	log := &transcript{Interface: logger.Discard}
	c := &chain{
		Rand: rand.New(rand.NewPCG(seed, 0)), ctx: access.WithAccount(tr.Context(), tr.account),
		bare: db.Session(&gorm.Session{Logger: log}), me: tr.me, seen: tr.seen, onCopy: onCopy,
	}
	c.db = c.bare.WithContext(c.ctx)
	c.publishable = func(tx *gorm.DB) *gorm.DB {
		ids := []int64{0}
		for _, doc := range all[office.Doc](tr.stored) {
			if tr.check("publish", &doc).IsAllowed() {
				ids = append(ids, doc.ID)
			}
		}
		return tx.Where("docs.id IN ?", ids)
	}
	return c, log
}

// reporter returns a function that fails the test, once for each form of chain.
func (tr *trial) reporter(c *chain, onCopy, guarded *transcript) func(string, ...any) {
	return func(format string, args ...any) {
		tr.counts["wrong"]++
		if !tr.failed[c.form] {
			tr.failed[c.form] = true
			tr.Errorf("%s, as user %d: %s\non the copy:\n%sunder the guard:\n%s",
				c.form, tr.me, fmt.Sprintf(format, args...), onCopy.String(), guarded.String())
		}
	}
}

func (tr *trial) read(seed uint64) {
	c, copyLog := tr.start(seed, tr.part.Plain, true)
	want, wantErr := c.read()
	guarded, guardLog := tr.start(seed, tr.full.ORM, false)
	got, err := guarded.read()
	fail := tr.reporter(c, copyLog, guardLog)
	switch {
	case wantErr != nil && !errors.Is(wantErr, gorm.ErrRecordNotFound):
		fail("the chain itself is wrong: %v", wantErr)
	case errors.Is(err, gormauth.ErrUnchecked) && c.uncheckable:
		tr.counts["unchecked"]++
	case !errors.Is(err, wantErr):
		fail("got the error %v, want %v", err, wantErr)
	case show(got) != show(want):
		fail("\n got %s\nwant %s", show(got), show(want))
	default:
		tr.counts["answered"]++
		if strings.Trim(show(got), "{} 0") != "" {
			tr.counts["answered with rows"]++
		}
		// If the whole database gave the same, the chain could not have shown a leak.
		whole, _ := tr.start(seed, tr.full.Plain, true)
		if everything, _ := whole.read(); show(everything) != show(want) {
			tr.counts["narrowed"]++
		}
	}
}

func (tr *trial) write(seed uint64) {
	onCopy := tr.part.Plain.Begin()
	c, copyLog := tr.start(seed, onCopy, true)
	want := c.write()
	v := verdict{refusal: want.Error}
	if want.Error == nil {
		v = tr.judge.write(c, tr.seen, load(tr.T, onCopy))
	}
	must(tr.T, onCopy.Rollback().Error)

	// A write may be in a transaction of its own, in none, or in the caller's, which must stay usable.
	db, reader, mode := tr.full.ORM, tr.full.Plain, seed%4
	if mode == 1 && !c.statements {
		db = db.Session(&gorm.Session{SkipDefaultTransaction: true})
	} else if mode > 1 {
		db = db.Begin()
		reader = db.WithContext(access.AsSystem(tr.Context(), "comparing"))
	}
	guarded, guardLog := tr.start(seed, db, false)
	got := guarded.write()
	after := load(tr.T, reader)
	if mode > 1 {
		must(tr.T, db.Rollback().Error)
	} else if differences(after, tr.stored) != "" {
		tr.full.Fill(tr.T, tr.stored.rows())
	}

	fail := tr.reporter(c, copyLog, guardLog)
	if got.Error != nil {
		if c.statements {
			maps.DeleteFunc(after, func(k key, _ any) bool { return k.table == "events" })
		}
		if changed := differences(after, tr.stored); changed != "" {
			fail("the write failed with %v, and yet changed rows:\n%s", got.Error, changed)
		}
	}
	switch refused := errors.Is(got.Error, access.ErrDenied); {
	case want.Error != nil && !errors.Is(want.Error, gorm.ErrMissingWhereClause) &&
		!errors.Is(want.Error, office.ErrUntitled):
		fail("the chain itself is wrong: %v", want.Error)
	case errors.Is(got.Error, gormauth.ErrUnchecked) && c.uncheckable:
		tr.counts["unchecked"]++
	case want.Error != nil && !errors.Is(got.Error, want.Error):
		fail("got the error %v, want %v", got.Error, want.Error)
	case want.Error != nil:
		tr.counts["answered"]++
	case refused && (v.refusal != nil || v.doubtful),
		errors.Is(got.Error, access.ErrPolicyFailed) && errors.Is(v.refusal, access.ErrPolicyFailed):
		tr.counts["answered"]++
		tr.counts["refused"]++
	case got.Error != nil || v.refusal != nil:
		fail("got the error %v, want %v", got.Error, v.refusal)
	case differences(after, v.after) != "":
		fail("the wrong rows are stored:\n%s", differences(after, v.after))
	case got.RowsAffected != want.RowsAffected && !c.uncounted:
		fail("%d rows were affected, want %d", got.RowsAffected, want.RowsAffected)
	case show(guarded.returned) != show(c.returned):
		fail("RETURNING gave\n     %s\nwant %s", show(guarded.returned), show(c.returned))
	default:
		tr.counts["answered"]++
		maps.DeleteFunc(after, func(k key, _ any) bool { return k.table == "events" })
		if differences(after, tr.stored) != "" {
			tr.counts["written"]++
		}
	}
}
