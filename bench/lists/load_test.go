package lists

import (
	"context"
	"database/sql"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/waaseyaa/accessgen/bench/lists/internal/tenant"
	"github.com/waaseyaa/accessgen/bench/lists/internal/tenantauthz"
	"github.com/waaseyaa/accessgen/runtime/access"
	"github.com/waaseyaa/accessgen/runtime/query"
)

// BenchmarkLoad times Load on a page of 100 issues, against a batched query written by hand for each of the three
// relations: the issues' 100 projects, their 100 organisations, and about 500 memberships.
func BenchmarkLoad(b *testing.B) {
	const data service = 200
	b.Run("sqlite", func(b *testing.B) { measureLoad(b, openSQLite(b, data.fill), query.SQLite) })
	b.Run("postgres", func(b *testing.B) { measureLoad(b, openPostgres(b, data.fill), query.Postgres) })
}

func measureLoad(b *testing.B, db *sql.DB, dialect query.Dialect) {
	db.SetMaxOpenConns(1)
	az, err := tenantauthz.New(tenantauthz.Policies{})
	if err != nil {
		b.Fatal(err)
	}
	ways := [2]func([]*tenant.Issue) error{
		func(page []*tenant.Issue) error { return az.Issue.Load(b.Context(), db, dialect, access.View, page...) },
		func(page []*tenant.Issue) error { return handLoader{db, dialect}.load(b.Context(), page) },
	}
	var times [2][]time.Duration
	for round := 0; b.Loop(); round++ {
		var pages [2][]*tenant.Issue
		for turn := range ways {
			i := (round + turn) % len(ways)
			for id := range int64(100) {
				pages[i] = append(pages[i], &tenant.Issue{ID: id + 1, ProjectID: 301 + id})
			}
			start := time.Now()
			if err := ways[i](pages[i]); err != nil {
				b.Fatal(err)
			}
			times[i] = append(times[i], time.Since(start))
		}
		if round == 0 && (!reflect.DeepEqual(pages[0], pages[1]) || pages[0][0].Project == nil) {
			b.Fatal("the two ways load different rows")
		}
	}
	middle := func(all []time.Duration) float64 { return float64(slices.Sorted(slices.Values(all))[len(all)/2]) }
	b.ReportMetric(middle(times[0]), "ns/op")
	b.ReportMetric(middle(times[1]), "hand-ns/op")
	b.ReportMetric(middle(times[0])/middle(times[1]), "x-hand")
}

// A handLoader loads an issue's relations as a careful person would with database/sql.
type handLoader struct {
	db      *sql.DB
	dialect query.Dialect
}

func (h handLoader) load(ctx context.Context, page []*tenant.Issue) error {
	projects, organisations := map[int64]*tenant.Project{}, map[int64]*tenant.Organisation{}
	var projectIDs, organisationIDs []any
	for _, issue := range page {
		if _, seen := projects[issue.ProjectID]; !seen {
			projects[issue.ProjectID], projectIDs = nil, append(projectIDs, issue.ProjectID)
		}
	}
	const ofProjects = "SELECT id, organisation_id, private FROM projects WHERE id"
	err := h.each(ctx, ofProjects, "", projectIDs, func(rows *sql.Rows) error {
		p := new(tenant.Project)
		err := rows.Scan(&p.ID, &p.OrganisationID, &p.Private)
		if _, seen := organisations[p.OrganisationID]; !seen {
			organisations[p.OrganisationID], organisationIDs = nil, append(organisationIDs, p.OrganisationID)
		}
		projects[p.ID] = p
		return err
	})
	if err != nil {
		return err
	}
	err = h.each(ctx, "SELECT id FROM organisations WHERE id", "", organisationIDs, func(rows *sql.Rows) error {
		o := &tenant.Organisation{Memberships: []tenant.Membership{}}
		err := rows.Scan(&o.ID)
		organisations[o.ID] = o
		return err
	})
	if err != nil {
		return err
	}
	const ofMemberships = "SELECT id, organisation_id, user_id, role FROM memberships WHERE organisation_id"
	var m tenant.Membership
	err = h.each(ctx, ofMemberships, " ORDER BY organisation_id, id", organisationIDs, func(rows *sql.Rows) error {
		err := rows.Scan(&m.ID, &m.OrganisationID, &m.UserID, &m.Role)
		if o := organisations[m.OrganisationID]; o != nil {
			o.Memberships = append(o.Memberships, m)
		}
		return err
	})
	for _, issue := range page {
		if issue.Project = projects[issue.ProjectID]; issue.Project != nil {
			issue.Project.Organisation = organisations[issue.Project.OrganisationID]
		}
	}
	return err
}

// each runs a statement that tests a key against ids, and scans each row.
func (h handLoader) each(ctx context.Context, before, after string, ids []any, scan func(*sql.Rows) error) error {
	among, args := " IN (?"+strings.Repeat(", ?", len(ids)-1)+")", ids
	if h.dialect == query.Postgres {
		array := make([]int64, len(ids))
		for i, id := range ids {
			array[i], _ = id.(int64)
		}
		among, args = " = ANY ($1)", []any{array}
	}
	rows, err := h.db.QueryContext(ctx, before+among+after, args...)
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
		if err := scan(rows); err != nil {
			return err
		}
	}
	return rows.Err()
}
