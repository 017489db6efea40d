package orms

import (
	"slices"
	"strings"
	"testing"
)

const unreadSource = `package app

import (
	"encoding/json"

	"github.com/waaseyaa/accessgen/runtime/access"
)

type (
	Label struct{ ID, IssueID, RepoID uint }
	Repo  struct {
		ID     uint
		Labels []Label
	}
)

//waaseyaa:entity orm=gorm
type Issue struct {
	ID, RepoID uint
	Repo       Repo
	Labels     []Label
}

func (*Issue) EntityTypeID() string { return "issue" }

var (
	Whole  = func(i *Issue) bool { return len(i.Labels) == 0 }
	Labels = func(labels []Label) bool { return len(labels) == 0 }
)

//waaseyaa:policy
type IssuePolicy struct{ Plugin interface{ Allows(any) bool } }

func (IssuePolicy) Create(_ access.Account, i *Issue) bool   { return Whole(i) }
func (p IssuePolicy) View(_ access.Account, i *Issue) bool   { return p.Plugin.Allows(i) }
func (p IssuePolicy) Update(_ access.Account, i *Issue) bool { return p.Plugin.Allows(&i.Repo) }
func (p IssuePolicy) Delete(_ access.Account, i *Issue) bool { return Labels(i.Labels) && p.Plugin.Allows(i.ID) }
func (IssuePolicy) Close(_ access.Account, i *Issue) bool    { return !Whole(i) }

func (p IssuePolicy) Label(_ access.Account, i *Issue) bool {
	return !p.Plugin.Allows(map[string]any{"issue": i})
}

func (p IssuePolicy) Move(_ access.Account, moved *Issue) bool {
	defer func() { _ = recover() }()
	return !p.Plugin.Allows(moved)
}

func (IssuePolicy) Export(_ access.Account, i *Issue) bool {
	text, err := json.Marshal(i)
	return err == nil && len(text) < 100
}

func (p IssuePolicy) WriteAccess(_ access.Account, stored, proposed *Issue) access.Result {
	return access.ForbiddenIf(stored != nil && Whole(stored) || p.Plugin.Allows(proposed), "refused")
}
`

func TestARowHandedToUnreadCodeIsWarnedOf(t *testing.T) {
	_, _, warnings := build(t, unreadSource)
	var got []string
	for _, w := range warnings {
		if call, _, found := strings.Cut(w.What, " to code that accessgen cannot read"); found {
			got = append(got, call)
		}
	}
	slices.Sort(got)
	want := []string{
		"Whole(i) hands a whole app.Issue", "Whole(i) hands a whole app.Issue",
		"Whole(stored) hands a whole app.Issue",
		"json.Marshal(i) hands a whole app.Issue",
		"p.Plugin.Allows(&i.Repo) hands a whole app.Repo", "p.Plugin.Allows(i) hands a whole app.Issue",
		"p.Plugin.Allows(map[string]any{…}) hands a whole app.Issue", "p.Plugin.Allows(moved) hands a whole app.Issue",
		"p.Plugin.Allows(proposed) hands a whole app.Issue",
	}
	if !slices.Equal(got, want) {
		t.Errorf("warned of %q, want %q\n%v", got, want, warnings)
	}
}

const querySource = `package app

import (
	"gorm.io/gorm"

	"github.com/waaseyaa/accessgen/runtime/access"
)

type Member struct{ ID, TeamID uint }

//waaseyaa:entity orm=gorm
type Issue struct{ ID, TeamID uint }

func (*Issue) EntityTypeID() string { return "issue" }

//waaseyaa:policy
type IssuePolicy struct{ DB *gorm.DB }

func (p IssuePolicy) View(_ access.Account, i *Issue) bool {
	var n int64
	p.DB.Model(&Member{}).Where("team_id = ?", i.TeamID).Count(&n)
	return n > 0
}

func (p IssuePolicy) Update(_ access.Account, i *Issue) bool {
	return p.DB.First(&Member{}, i.TeamID).Error == nil
}
`

func TestAQueryOfGORMIsLeftAtTheUsersCall(t *testing.T) {
	_, out, _ := build(t, querySource)
	var calls []string
	for _, note := range out.Inexact {
		calls = append(calls, strings.Split(note.What, ": ")[1])
	}
	want := []string{`p.DB.Model(&Member{}).Where("team_id = ?", i.TeamID).Count(&n)`,
		"p.DB.First(&Member{}, i.TeamID)"}
	if !slices.Equal(slices.Compact(calls), want) {
		t.Errorf("the notes are about %q, want %q\n%v", calls, want, out.Inexact)
	}
}
