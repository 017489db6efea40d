package lookuptrees_test

import (
	"fmt"
	"strings"
	"testing"

	_ "github.com/waaseyaa/accessgen/integration/internal/testdb" // so that its drivers are at hand offline
	"github.com/waaseyaa/accessgen/integration/internal/testmodule"
)

func TestListsAgreeWithDecisions(t *testing.T) {
	if testing.Short() {
		t.Skip("compiles a module")
	}
	m := testmodule.FromTestdata(t, t.TempDir(), "lookuptrees")
	m.Write(t, "app/diamond.go", diamond(14))
	m.Generate(t)
	m.Check(t, []string{"SQLite", "Postgres", "MySQL", "MariaDB", "DeepDiamond"})
}

// diamond returns two rules whose helpers each call the next one twice, so that the ways through them double at each
// level. They mean the same, but only DeepDiamond goes through all the levels.
func diamond(levels int) string {
	var source strings.Builder
	fmt.Fprintf(&source, `package app

import "context"

func (p *PagePolicy) Diamond(ctx context.Context, u *User, page *Page) (bool, error) {
	return level5(ctx, p.Store, u, page.ProjectID, page.TeamID)
}

func (p *PagePolicy) DeepDiamond(ctx context.Context, u *User, page *Page) (bool, error) {
	return level%d(ctx, p.Store, u, page.ProjectID, page.TeamID)
}

func level0(ctx context.Context, s Store, u *User, id, _ int64) (bool, error) {
	project, err := s.Project(ctx, id)
	if err != nil {
		return false, err
	}
	return project.OwnerID == u.ID, nil
}
`, levels)
	for i := range levels {
		fmt.Fprintf(&source, `
func level%d(ctx context.Context, s Store, u *User, a, b int64) (bool, error) {
	if ok, err := level%d(ctx, s, u, a, b); err != nil || ok {
		return ok, err
	}
	return level%[2]d(ctx, s, u, b, a)
}
`, i+1, i)
	}
	return source.String()
}
