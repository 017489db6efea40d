package api_test

import (
	"context"
	"iter"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/waaseyaa/accessgen/integration/api/internal/desk"
	"github.com/waaseyaa/accessgen/integration/internal/testdb"
	"github.com/waaseyaa/accessgen/runtime/jsonapi"
)

// A meter counts the rows that a store's lists hand over.
type meter struct {
	jsonapi.Store[desk.Ticket]
	rows atomic.Int64
}

func (m *meter) List(ctx context.Context, selection jsonapi.Selection) iter.Seq2[*desk.Ticket, error] {
	return func(yield func(*desk.Ticket, error) bool) {
		for t, err := range m.Store.List(ctx, selection) {
			if err == nil {
				m.rows.Add(1)
			}
			if !yield(t, err) {
				return
			}
		}
	}
}

// metered serves the site with a scan bound. Its function returns the rows read since it was last called.
func (s *site) metered(maxScan int) (*site, func() int) {
	m, other := &meter{Store: s.tickets.Store}, *s
	other.tickets.Store = m
	return other.with(jsonapi.Options{MaxScan: maxScan}), func() int { return int(m.rows.Swap(0)) }
}

func TestAnExactListIsPagedAndCountedByTheStore(t *testing.T) {
	eachStore(t, func(s *site) {
		for range 10 {
			s.seed(desk.Ticket{Tenant: "globex"}, desk.Ticket{AuthorID: 2}, desk.Ticket{})
		}
		s, read := s.metered(1)
		page := s.get("ann", "/api/ticket?page[limit]=3&page[offset]=3").lists("12 15 18").totals(10)
		s.equal(read(), 3)
		s.get("ann", page.Links["last"]).lists("30").totals(10)
		s.equal(read(), 1)
		s.get("ann", "/api/ticket?page[limit]=5&page[offset]=5&sort=-id").lists("15 12 9 6 3").totals(10)
		s.equal(read(), 5)
		s.get("ann", "/api/ticket?page[offset]=11").lists("").totals(10)
		s.get("", "/api/ticket").lists("").totals(0)
		s.equal(read(), 0)
	})
}

func TestAnInexactListIsScannedUpToItsBound(t *testing.T) {
	eachStore(t, func(s *site) {
		for range 5 {
			s.seed(desk.Ticket{Tenant: "globex"}, desk.Ticket{Tags: []string{desk.Private}}, desk.Ticket{})
		}
		// What is known of the condition keeps the other tenant's rows from being read.
		enough, read := s.metered(10)
		enough.get("screened", "/api/ticket?page[limit]=2&page[offset]=2").lists("9 12").totals(5)
		s.equal(read(), 10)
		bounded := s.with(jsonapi.Options{MaxScan: 9})
		bounded.get("screened", "/api/ticket?page[limit]=4").lists("3 6 9 12").lacks("total", "last")
		bounded.get("screened", "/api/ticket?page[limit]=5").blames(400, "page[offset]")
	})
}

func TestAFieldHiddenOnSomeRowsStaysOutOfTotals(t *testing.T) {
	eachStore(t, func(s *site) {
		// The sealed rows lie past the first page, where only the count could tell of them.
		s.seed(slices.Repeat([]desk.Ticket{{Evidence: "a"}}, 3)...)
		s.seed(slices.Repeat([]desk.Ticket{{Evidence: "a", Sealed: true}}, 4)...)
		s.seed(desk.Ticket{Evidence: "b", Sealed: true})
		s.get("screened", "/api/ticket?page[limit]=1&filter[evidence]=a").lists("1").totals(3)
		s = s.with(jsonapi.Options{MaxScan: 1})
		s.get("ann", "/api/ticket?page[limit]=1").lists("1").totals(8)
		s.get("ann", "/api/ticket?page[limit]=1&filter[evidence]=a").lists("1").totals(3)
		s.get("ann", "/api/ticket?page[limit]=1&sort=evidence").lists("1").totals(3)
		s.get("ann", "/api/ticket?page[offset]=9&filter[evidence]=b").lists("").totals(0)
		s.get("agent", "/api/ticket?page[limit]=1&filter[evidence]=a").lists("1").totals(7)
	})
}

func TestAConditionThatDisagreesShowsNoRefusedRow(t *testing.T) {
	eachStore(t, func(s *site) {
		s.seed(desk.Ticket{}, desk.Ticket{}, desk.Ticket{Title: "refused"}, desk.Ticket{}, desk.Ticket{})
		s.get("stale", "/api/ticket/3").is(403)
		s.get("stale", "/api/ticket").lists("2 4 5").totals(3)
		s.get("stale", "/api/ticket?page[limit]=2").lists("2 4").totals(3)
		s.get("stale", "/api/ticket?page[limit]=1&page[offset]=1").lists("4").totals(3)
		s.get("stale", "/api/ticket?filter[title]=refused").lists("").totals(0)
		s.with(jsonapi.Options{MaxScan: 2}).get("stale", "/api/ticket").blames(400, "page[offset]")
		for _, offset := range []string{"0", "1", "2", "3", "4"} {
			s.get("stale", "/api/ticket?page[limit]=1&page[offset]="+offset).is(200).lacks("refused", `"id":"3"`)
		}
	})
}

func TestOnlyTheMemoryStoreScansForASubquery(t *testing.T) {
	eachStore(t, func(s *site) {
		s.seed(make([]desk.Ticket, 6)...)
		rows := 6
		if s.db != nil {
			s.db.Run(s.T, "CREATE TABLE watchers (member BIGINT NOT NULL, ticket BIGINT NOT NULL)")
			s.db.Run(s.T, "INSERT INTO watchers VALUES (6, 2), (6, 4), (6, 5), (2, 1)")
			rows = 2
		}
		s, read := s.metered(6)
		s.get("watcher", "/api/ticket?page[limit]=2").lists("2 4").totals(3)
		s.equal(read(), rows)
		s.get("watcher", "/api/ticket?filter[id][operator]=<&filter[id][value]=5&sort=-id").lists("4 2").totals(2)
	})
}

func TestAConditionThatTheDatabaseRefusesIsNotTheClientsFault(t *testing.T) {
	s := open(t, migrate(t, testdb.Postgres(t)))
	s.seed(desk.Ticket{})
	s.db.Run(t, "CREATE VIEW watchers AS SELECT 6 AS member, CAST(title AS BIGINT) AS ticket FROM tickets")
	s.get("watcher", "/api/ticket").is(500).lacks("detail")
}
