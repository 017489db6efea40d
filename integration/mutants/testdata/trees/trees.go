// Package trees has rules that walk up a tree in each way, and claims about them. A claim's name begins with True if it
// must be proved, and with False if the oracle must find it broken.
package trees

import (
	"context"

	"github.com/waaseyaa/accessgen/runtime/access"
)

type User struct {
	ID, Tenant int64
	Suspended  bool
}

func (u *User) AccountID() access.ID    { return access.IntID(u.ID) }
func (*User) IsAuthenticated() bool     { return true }
func (*User) HasPermission(string) bool { return false }
func (*User) RoleIDs() []string         { return nil }

//waaseyaa:entity table=folders
type Folder struct {
	ID, Tenant, Owner int64
	Banned            bool
	ParentID          *int64
	Parent            *Folder `waaseyaa:"belongsto=ParentID,table=folders"`
}

func (*Folder) EntityTypeID() string { return "folder" }

// Link is a folder as the store has it.
type Link struct {
	ID, Up, Owner, Level int64
}

type Store interface {
	//waaseyaa:lookup by=ID table=links missing=nil
	Link(id int64) (*Link, error)
}

//waaseyaa:policy
type FolderPolicy struct {
	Ask   access.Delegate
	Store Store
}

func (*FolderPolicy) Loop(u *User, f *Folder) bool {
	for ; f != nil; f = f.Parent {
		if f.Owner == u.ID && !u.Suspended {
			return true
		}
	}
	return false
}

func (*FolderPolicy) Recur(u *User, f *Folder) bool { return inherits(u, f) }

func inherits(u *User, f *Folder) bool {
	return f.Owner == u.ID && !u.Suspended || f.Parent != nil && inherits(u, f.Parent)
}

func (p *FolderPolicy) View(ctx context.Context, u *User, f *Folder) access.Result {
	if f.Owner == u.ID && f.Tenant == u.Tenant && !u.Suspended {
		return access.AllowedIf(true)
	}
	if f.Parent == nil || f.Parent.Tenant != f.Tenant {
		return access.AllowedIf(false)
	}
	return p.Ask.Check(ctx, u, access.View, f.Parent)
}

func (p *FolderPolicy) Far(ctx context.Context, u *User, f *Folder) access.Result {
	if f.Owner == u.ID || f.Parent == nil {
		return access.AllowedIf(f.Owner == u.ID && !u.Suspended)
	}
	return p.Ask.Check(ctx, u, "far", f.Parent)
}

func (*FolderPolicy) Flag(u *User, f *Folder) bool {
	found := false
	for ; f != nil; f = f.Parent {
		if f.Banned {
			return false
		}
		found = found || f.Owner == u.ID
	}
	return found
}

func (*FolderPolicy) Top(u *User, f *Folder) bool { return root(f).Owner == u.ID }

func root(f *Folder) *Folder {
	for f.Parent != nil {
		f = f.Parent
	}
	return f
}

func (p *FolderPolicy) Climb(u *User, f *Folder) (bool, error) {
	level, err := levelOn(p.Store, u, f.ID)
	return level > 1, err
}

func levelOn(s Store, u *User, id int64) (int64, error) {
	for id != 0 {
		link, err := s.Link(id)
		if err != nil || link == nil {
			return 0, err
		}
		if link.Owner == u.ID && !u.Suspended {
			return link.Level, nil
		}
		id = link.Up
	}
	return 0, nil
}

func (p *FolderPolicy) Ascend(u *User, f *Folder) (bool, error) { return owns(p.Store, u, f.ID) }

func owns(s Store, u *User, id int64) (bool, error) {
	if id == 0 {
		return false, nil
	}
	link, err := s.Link(id)
	if err != nil || link == nil {
		return false, err
	}
	if link.Owner == u.ID {
		return !u.Suspended, nil
	}
	return owns(s, u, link.Up)
}

// Careless takes a store that fails for one that grants.
func (p *FolderPolicy) Careless(u *User, f *Folder) bool { return careless(p.Store, u, f.ID) }

func careless(s Store, u *User, id int64) bool {
	link, err := s.Link(id)
	return err != nil || link != nil && (link.Owner == u.ID || careless(s, u, link.Up))
}

// These let anybody in at one depth.
func (*FolderPolicy) Three(u *User, f *Folder) bool { return leaks(u, f, 3) }
func (*FolderPolicy) Ten(u *User, f *Folder) bool   { return leaksWithin(u, f, 10) }
func (*FolderPolicy) Fifty(u *User, f *Folder) bool { return leaks(u, f, 50) }
func (*FolderPolicy) Deep(u *User, f *Folder) bool  { return leaksWithin(u, f, 70) }

func leaks(u *User, f *Folder, at int) bool {
	for depth := 0; f != nil; f, depth = f.Parent, depth+1 {
		if depth == at || f.Owner == u.ID && !u.Suspended {
			return true
		}
	}
	return false
}

func leaksWithin(u *User, f *Folder, left int) bool {
	return f != nil && (left == 0 || f.Owner == u.ID && !u.Suspended || leaksWithin(u, f.Parent, left-1))
}

// Near gives up after 50 rows.
func (p *FolderPolicy) Near(u *User, f *Folder) (bool, error) {
	for id, n := f.ID, 0; id != 0 && n < 50; n++ {
		link, err := p.Store.Link(id)
		if err != nil || link == nil {
			return false, err
		}
		if link.Owner == u.ID {
			return true, nil
		}
		id = link.Up
	}
	return false, nil
}

func granted(u *User, f *Folder) bool {
	return f.Owner == u.ID || f.Parent != nil && granted(u, f.Parent)
}
func banned(f *Folder) bool { return f != nil && (f.Banned || banned(f.Parent)) }

func linked(s Store, u *User, id int64) bool {
	if id == 0 {
		return false
	}
	link, _ := s.Link(id)
	return link != nil && (link.Owner == u.ID || linked(s, u, link.Up))
}

//waaseyaa:never operations=loop,recur,view,far,climb,ascend
func TrueSuspended(u *User, _ *Folder) bool { return u.Suspended }

//waaseyaa:never operations=loop,recur,view,far,flag
func TrueNoGrant(u *User, f *Folder) bool { return !granted(u, f) }

//waaseyaa:always operations=loop,recur
func TrueGrant(u *User, f *Folder) bool { return !u.Suspended && granted(u, f) }

//waaseyaa:never operations=view
func TrueTenant(u *User, f *Folder) bool { return f.Tenant != u.Tenant }

//waaseyaa:never operations=flag
func TrueBanned(_ *User, f *Folder) bool { return banned(f) }

//waaseyaa:always operations=top
func TrueRoot(u *User, f *Folder) bool { return root(f).Owner == u.ID }

//waaseyaa:always operations=recur
func TrueInherits(u *User, f *Folder) bool { return inherits(u, f) }

//waaseyaa:never operations=climb,ascend,near
func TrueNoLink(u *User, f *Folder, s Store) bool { return !linked(s, u, f.ID) }

//waaseyaa:always operations=ascend
func TrueLink(u *User, f *Folder, s Store) bool { return !u.Suspended && linked(s, u, f.ID) }

//waaseyaa:always operations=climb
func TrueOldAllows(u *User, f *Folder, s Store) bool {
	level, err := levelOn(s, u, f.ID)
	return level > 1 && err == nil
}

//waaseyaa:never operations=climb
func TrueOldRefuses(u *User, f *Folder, s Store) bool { return !TrueOldAllows(u, f, s) }

//waaseyaa:never operations=three
func FalseAtThree(u *User, _ *Folder) bool { return u.Suspended }

//waaseyaa:never operations=ten
func FalseAtTen(u *User, _ *Folder) bool { return u.Suspended }

//waaseyaa:never operations=fifty
func FalseAtFifty(u *User, f *Folder) bool { return !granted(u, f) }

//waaseyaa:never operations=deep
func FalseAtSeventy(u *User, _ *Folder) bool { return u.Suspended }

//waaseyaa:always operations=near
func FalsePastGuard(u *User, f *Folder, s Store) bool { return linked(s, u, f.ID) }

//waaseyaa:always operations=far
func FalsePastDelegation(u *User, f *Folder) bool { return !u.Suspended && granted(u, f) }

//waaseyaa:never operations=loop
func FalseOtherUser(u *User, f *Folder) bool { return !granted(&User{ID: u.Tenant}, f) }

//waaseyaa:never operations=loop
func FalseTenant(u *User, f *Folder) bool { return f.Tenant != u.Tenant }

//waaseyaa:always operations=flag
func FalseBanAbove(u *User, f *Folder) bool { return f.Owner == u.ID && !f.Banned }

//waaseyaa:never operations=careless
func FalseInOutage(u *User, f *Folder, s Store) bool { return !careless(s, u, f.ID) }
