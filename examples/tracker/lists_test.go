package main

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"reflect"
	"slices"
	"testing"

	"github.com/waaseyaa/accessgen/examples/tracker/authz"
	"github.com/waaseyaa/accessgen/examples/tracker/model"
	"github.com/waaseyaa/accessgen/runtime/access"
)

// listed returns the ids on every page of a list.
func (s service) listed(user int64, table string) []int64 {
	s.t.Helper()
	var ids []int64
	for after := int64(0); ; after = ids[len(ids)-1] {
		status, answer := s.as(user, fmt.Sprintf("GET /%s?after=%d", table, after), "")
		var page []struct{ ID int64 }
		if err := json.Unmarshal([]byte(answer), &page); err != nil || status != http.StatusOK || len(page) > pageSize {
			s.t.Fatalf("user %d, %s: got %d %s", user, table, status, answer)
		}
		for _, row := range page {
			ids = append(ids, row.ID)
		}
		if len(page) < pageSize {
			return ids
		}
	}
}

func (s service) insert(row any) {
	s.t.Helper()
	if err := s.orm.Create(row).Error; err != nil {
		s.t.Fatal(err)
	}
}

func TestListsOfTheSeed(t *testing.T) {
	onEachService(t, func(t *testing.T, s service) {
		for table, want := range map[string]map[int64][]int64{
			"organisations": {owner: {1}, member: {1}, viewer: {1}, outsider: {2}},
			"memberships":   {owner: {1, 2, 3}, member: {1, 2, 3}, viewer: {1, 2, 3}, outsider: {4}},
			"projects":      {owner: {1, 2}, member: {1, 2}, viewer: {1}, outsider: {3}},
			"issues":        {owner: {1, 2, 3}, member: {1, 3}, viewer: {1}, outsider: {4}},
			"comments":      {owner: {1, 2}, member: {1}, viewer: {1}, outsider: nil},
		} {
			for user, ids := range want {
				if got := s.listed(user, table); !slices.Equal(got, ids) {
					t.Errorf("user %d lists the %s %v, want %v", user, table, got, ids)
				}
			}
		}
	})
}

// addEveryKindOfRow adds a user in both organisations, one who was removed, one who came back with a lesser role,
// and one with no membership. It gives each organisation every kind of project, issue and comment.
func (s service) addEveryKindOfRow() {
	const both, removed, demoted = 5, 6, 7
	s.insert([]model.User{{Name: "both"}, {Name: "removed"}, {Name: "demoted"}, {Name: "alone"}})
	s.expect(
		step{owner, "POST /organisations/1/memberships", `{"user_id":5,"role":"viewer"}`, 201, `"id":5`},
		step{outsider, "POST /organisations/2/memberships", `{"user_id":5,"role":"owner"}`, 201, `"id":6`},
		step{owner, "POST /organisations/1/memberships", `{"user_id":6,"role":"owner"}`, 201, `"id":7`},
		step{owner, "POST /organisations/1/memberships", `{"user_id":7,"role":"owner"}`, 201, `"id":8`},
		step{owner, "DELETE /memberships/7", "", 200, ""},
		step{owner, "DELETE /memberships/8", "", 200, ""},
		step{owner, "POST /organisations/1/memberships", `{"user_id":7,"role":"viewer"}`, 201, ""},
	)
	for _, organisation := range []int64{1, 2} {
		for _, private := range []bool{false, true} {
			project := model.Project{OrganisationID: organisation, Name: "P", Private: private, Archived: !private}
			s.insert(&project)
			for _, author := range []int64{member, both, removed, demoted} {
				for _, secret := range []bool{false, true} {
					issue := model.Issue{ProjectID: project.ID, AuthorID: author, Title: "I", Confidential: secret}
					s.insert(&issue)
					s.insert(&model.Comment{IssueID: issue.ID, AuthorID: member, Body: "C"})
				}
			}
		}
	}
}

// allowed runs the policy's Go on each row, and returns the ids of those that the user may view.
func allowed[T any](
	s service, user int64, needs []string, view func(context.Context, access.Account, *T) access.Result,
) (ids []int64) {
	db := s.orm
	for _, relation := range needs {
		db = db.Preload(relation)
	}
	var rows []*T
	if err := db.Order("id").Find(&rows).Error; err != nil {
		s.t.Fatal(err)
	}
	for _, row := range rows {
		if view(s.t.Context(), &model.User{ID: user}, row).IsAllowed() {
			ids = append(ids, reflect.ValueOf(row).Elem().FieldByName("ID").Int())
		}
	}
	return ids
}

// The guard reads with SQL that accessgen derived, for a list and for one row.
func TestEachListAgreesWithTheDecisionOnEachRow(t *testing.T) {
	az := must(authz.New(authz.Policies{}))
	decided := func(s service, user int64) map[string][]int64 {
		return map[string][]int64{
			"organisations": allowed(s, user, az.Organisation.Needs(access.View), az.Organisation.View),
			"memberships":   allowed(s, user, az.Membership.Needs(access.View), az.Membership.View),
			"projects":      allowed(s, user, az.Project.Needs(access.View), az.Project.View),
			"issues":        allowed(s, user, az.Issue.Needs(access.View), az.Issue.View),
			"comments":      allowed(s, user, az.Comment.Needs(access.View), az.Comment.View),
		}
	}
	onEachService(t, func(t *testing.T, s service) {
		s.addEveryKindOfRow()
		ids := func(table string) (all []int64) {
			if err := s.orm.Table(table).Order("id").Pluck("id", &all).Error; err != nil || len(all) == 0 {
				t.Fatalf("found no %s: %v", table, err)
			}
			return all
		}
		for _, user := range ids("users") {
			for table, want := range decided(s, user) {
				_, missing := s.as(user, "GET /"+table+"/9999", "")
				var shown []int64
				for _, id := range ids(table) {
					status, answer := s.as(user, fmt.Sprintf("GET /%s/%d", table, id), "")
					if status == http.StatusOK {
						shown = append(shown, id)
					} else if status != http.StatusNotFound || answer != missing {
						t.Errorf("user %d, %s %d: got %d %s, unlike a missing row", user, table, id, status, answer)
					}
				}
				if listed := s.listed(user, table); !slices.Equal(listed, want) || !slices.Equal(shown, want) {
					t.Errorf("user %d lists the %s %v and is shown %v, want %v", user, table, listed, shown, want)
				}
			}
		}
	})
}

func TestHiddenRowsTakeNoRoomOnAPage(t *testing.T) {
	onEachService(t, func(t *testing.T, s service) {
		var issues []model.Issue
		for i := range 3 * pageSize {
			issues = append(issues, model.Issue{ProjectID: 1, AuthorID: owner, Title: "I", Confidential: i%2 == 0})
		}
		s.insert(issues)
		if got, want := len(s.listed(viewer, "issues")), 1+len(issues)/2; got != want {
			t.Errorf("the viewer lists %d issues, want %d", got, want)
		}
	})
}
