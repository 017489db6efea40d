package narrow_test

import (
	"fmt"
	"strings"
	"testing"

	_ "github.com/waaseyaa/accessgen/integration/internal/testdb" // so that its drivers are at hand offline
	"github.com/waaseyaa/accessgen/integration/internal/testmodule"
)

// Each rule gets an entity type of its own. It is the body of View, where ms is the memberships of d's organisation,
// or else whole methods, in which P is the policy and E the entity.
var (
	narrowed = map[string]string{
		"Helper":  `return d.Org.has(u, "owner")`,
		"Negated": `return !d.Org.has(u, "banned")`,
		"Loop":    `for _, m := range ms { if m.UserID != u.ID { continue }; return m.Role != "banned" }; return false`,
		"Indexed": `for i := range ms { if ms[i].UserID == u.ID && ms[i].Level > 1 { return true } }; return false`,
		"Flag":    `ok := false; for _, m := range ms { if u.ID == m.UserID { ok = true } }; return ok`,
		"Count":   `n := 0; for _, m := range ms { if m.UserID == u.ID { n++ } }; return n > 1`,
		"Highest": `n := 0; for _, m := range ms { if m.UserID == u.ID { n = max(n, m.Level) } }; return n > 1`,
		"Text":    `return some(ms, func(m Member) bool { return m.Email == u.Contact.Email })`,
		"Null":    `return some(ms, func(m Member) bool { return m.Deputy != nil && *m.Deputy == u.ID })`,
		"Wrapped": `return some(ms, func(m Member) bool { return m.Sponsor.Int64 == u.ID })`,
		"Groups": `return some(ms, func(m Member) bool {
			return m.UserID == u.ID || slices.Contains(u.Teams, m.Team) })`,
		"Both": `return some(ms, func(m Member) bool { return m.Level == u.Level && m.UserID == u.ID })`,
		"Two": `return d.Org.has(u, "owner") ||
			some(ms, func(m Member) bool { return m.Email == u.Contact.Email })`,
		"Joined":  `return slices.ContainsFunc(d.Org.Guests, func(m *Member) bool { return m.UserID == u.ID })`,
		"Inexact": `return d.Org.has(u, "owner") && strconv.FormatInt(d.ID, 2) != "10"`,
		"Owns": `func (*P) View(a access.Account, d *E) bool {
			return some(d.Org.Members, func(m Member) bool { return access.Owns(a, access.IntID(m.UserID)) }) }`,
		"ID": `func (*P) View(a access.Account, d *E) bool {
			return some(d.Org.Members, func(m Member) bool { return a.AccountID() == access.IntID(m.UserID) }) }`,
		"Asserted": `func (*P) View(a access.Account, d *E) bool {
			u, ok := a.(*User); return ok && d.Org.has(u, "owner") }`,
		"Careless": `func (*P) View(a access.Account, d *E) bool { u, _ := a.(*User); return !d.Org.has(u, "banned") }`,
		"Delegate": `func (p *P) View(ctx context.Context, u *User, d *E) access.Result {
			return p.Ask.Check(ctx, u, access.View, d.Org) }`,
		"Hooks": member + `func (*P) FieldAccess(u *User, _ access.FieldOperation, d *E, _ string) access.Result {
			return access.ForbiddenIf(d.Org.has(u, "banned"), "banned") }
			func (*P) WriteAccess(u *User, stored, _ *E) access.Result {
			return access.ForbiddenIf(stored != nil && !stored.Org.has(u, "owner"), "no owner") }`,
	}
	whole = map[string]string{
		"Len":      `return d.Org.has(u, "owner") && len(ms) > 3`,
		"Empty":    `return d.Org.has(u, "owner") || len(ms) == 0`,
		"Anyone":   `for range ms { return true }; return d.Org.has(u, "owner")`,
		"First":    `return d.Org.has(u, "owner") && ms[0].UserID == u.ID`,
		"Position": `return slices.IndexFunc(ms, func(m Member) bool { return m.UserID == u.ID }) == 1`,
		"Others":   `return some(ms, func(m Member) bool { return m.UserID != u.ID })`,
		"Or":       `return some(ms, func(m Member) bool { return m.UserID == u.ID || m.Level > 2 })`,
		"Greater":  `return some(ms, func(m Member) bool { return m.UserID >= u.ID })`,
		"Every":    `for _, m := range ms { if m.UserID != u.ID { return false } }; return true`,
		"Break": `for _, m := range ms { if m.Level > 2 { break }
			if m.UserID == u.ID { return true } }; return false`,
		"Previous": `n := 0; for _, m := range ms { if m.UserID == u.ID && n > 1 { return true }
			n = m.Level }; return false`,
		"Row":      `return some(ms, func(m Member) bool { return m.UserID == d.ID })`,
		"Computed": `return some(ms, func(m Member) bool { return m.UserID == u.ID+1 })`,
		"Cut":      `return some(ms, func(m Member) bool { return int8(m.UserID) == u.Small })`,
		"Boss":     `return u.Boss != nil && d.Org.has(u.Boss, "owner")`,
		"Copy":     `other := *u; other.ID = 2; return d.Org.has(&other, "owner")`,
		"Panics":   `return !some(ms, func(m Member) bool { return *m.Deputy > 0 && m.UserID == u.ID })`,
		"Runs":     `return !some(ms, func(m Member) bool { return u.Boss.Level > 0 && m.UserID == u.ID })`,
		"Parent":   `return some(ms, func(m Member) bool { return m.UserID == u.ID && m.Home != nil })`,
		"Unknown":  `return d.Org.has(u, "owner") && len(fmt.Sprint(d.Org.Members)) > 200`,
		"Reflects": `return d.Org.has(u, "owner") && reflect.ValueOf(d.Org).Elem().Field(1).Len() > 3`,
		"Peers": `return some(ms, func(m Member) bool {
			return m.UserID == u.ID && some(ms, func(o Member) bool { return o.Level > m.Level }) })`,
		"Deputy": `func (p *P) View(ctx context.Context, u *User, d *E) access.Result {
			return p.Ask.Check(ctx, u, access.View, d.Org).OrIf(p.Ask.Check(ctx, u.Boss, access.View, d.Org)) }`,
		"Update": member + `func (*P) Update(_ *User, d *E) bool { return len(d.Org.Members) > 3 }`,
		"Create": member + `func (*P) Create(_ *User, d *E) bool { return len(d.Org.Members) > 3 }`,
		"Field": member + `func (*P) FieldAccess(_ *User, op access.FieldOperation, d *E, _ string) access.Result {
			return access.ForbiddenIf(op == access.FieldEdit && len(d.Org.Members) > 3, "large") }`,
		"Write": member + `func (*P) WriteAccess(_ *User, stored, _ *E) access.Result {
			return access.ForbiddenIf(stored != nil && len(stored.Org.Members) > 3, "large") }`,
		"Reason": `func (*P) View(u *User, d *E) access.Result {
			if d.Org.has(u, "owner") { return access.Allowed() }
			return access.Forbidden(fmt.Sprint("ask one of ", len(d.Org.Members))) }`,
	}
)

const member = `func (*P) View(u *User, d *E) bool { return d.Org.has(u, "owner", "member") }
`

const header = `package app

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"strconv"

	"github.com/waaseyaa/accessgen/runtime/access"
)
`

const entity = `
//waaseyaa:entity table=%[2]s
type %[1]s struct {
	ID, OrgID int64
	Org *Org ` + "`waaseyaa:\"belongsto=OrgID,table=orgs\"`" + `
}

func (*%[1]s) EntityTypeID() string { return %[2]q }

//waaseyaa:policy
type %[1]sPolicy struct{ Ask access.Delegate }

`

func TestLoadsForAnAccount(t *testing.T) {
	if testing.Short() {
		t.Skip("compiles a module")
	}
	source := header
	for kind, rules := range map[string]map[string]string{"Narrow": narrowed, "Whole": whole} {
		for name, rule := range rules {
			if name = kind + name; !strings.HasPrefix(rule, "func") {
				rule = "func (*P) View(u *User, d *E) bool { ms := d.Org.Members; _ = ms; " + rule + " }"
			}
			names := strings.NewReplacer("*P)", "*"+name+"Policy)", "*E", "*"+name, "some(", "slices.ContainsFunc(")
			source += fmt.Sprintf(entity, name, strings.ToLower(name)) + names.Replace(rule) + "\n"
		}
	}
	m := testmodule.FromTestdata(t, t.TempDir(), "narrow")
	m.Write(t, "app/rules.go", source)
	m.Generate(t)
	m.Check(t, []string{"SQLite", "Postgres", "MySQL", "MariaDB", "AddedPolicy"})
}
