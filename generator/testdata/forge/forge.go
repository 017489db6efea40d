// Package forge is a code host whose many operations share layered helpers for roles, teams, units and visibility.
package forge

import (
	"slices"

	"github.com/waaseyaa/accessgen/runtime/access"
)

type Mode int

const (
	None Mode = iota
	Read
	Write
	Admin
	Own
)

type Unit int

const (
	Code Unit = iota + 1
	Issues
	Pulls
	Releases
	Wiki
	Packages
	Actions
)

type Visibility int

const (
	Public Visibility = iota
	Limited
	Private
)

type User struct {
	ID                                      int64
	IsAdmin, IsRestricted, IsActive, Locked bool
	Scopes                                  []string
	HasToken                                bool
}

func (u *User) AccountID() access.ID      { return access.IntID(u.ID) }
func (u *User) HasPermission(string) bool { return u.IsAdmin }
func (u *User) RoleIDs() []string         { return nil }
func (u *User) IsAuthenticated() bool     { return u.ID > 0 }

type Owner struct {
	ID               int64
	IsOrg            bool
	Visibility       Visibility
	Members, Blocked []int64
}

type TeamUnit struct {
	Unit Unit
	Mode Mode
}

type Team struct {
	Mode    Mode
	Members []int64
	Units   []TeamUnit
}

type Collaborator struct {
	UserID int64
	Mode   Mode
}

type RepoUnit struct {
	Unit                Unit
	Everyone, Anonymous Mode
}

type Repo struct {
	ID, OwnerID                             int64
	Owner                                   *Owner
	IsPrivate, IsArchived, IsMirror, IsFork bool
	Teams                                   []Team
	Collaborators                           []Collaborator
	Units                                   []RepoUnit
}

func (*Repo) EntityTypeID() string { return "repo" }

func signedIn(u *User) bool { return u.ID > 0 && u.IsActive && !u.Locked }

func ownerVisible(u *User, o *Owner) bool {
	if !signedIn(u) {
		return o.Visibility == Public
	}
	if u.IsAdmin || u.ID == o.ID {
		return true
	}
	if (o.Visibility == Private || u.IsRestricted) && !slices.Contains(o.Members, u.ID) {
		return false
	}
	return true
}

func isCollaborator(u *User, r *Repo) bool {
	return slices.ContainsFunc(r.Collaborators, func(c Collaborator) bool { return c.UserID == u.ID })
}

func accessLevel(u *User, r *Repo) Mode {
	mode := None
	if !r.IsPrivate && !u.IsRestricted {
		mode = Read
	}
	if !signedIn(u) {
		return mode
	}
	if u.ID == r.OwnerID {
		return Own
	}
	for _, c := range r.Collaborators {
		if c.UserID == u.ID {
			mode = max(mode, c.Mode)
		}
	}
	return mode
}

func repoMode(u *User, r *Repo) Mode {
	if !signedIn(u) && r.IsPrivate {
		return None
	}
	if !ownerVisible(u, r.Owner) && !isCollaborator(u, r) {
		return None
	}
	if !signedIn(u) {
		return Read
	}
	if u.IsAdmin || u.ID == r.OwnerID {
		return Own
	}
	if r.Owner.IsOrg {
		for _, t := range r.Teams {
			if t.Mode >= Admin && slices.Contains(t.Members, u.ID) {
				return Own
			}
		}
	}
	return accessLevel(u, r)
}

func teamMode(u *User, r *Repo, unit Unit) Mode {
	mode := None
	for _, t := range r.Teams {
		if !slices.Contains(t.Members, u.ID) {
			continue
		}
		for _, tu := range t.Units {
			if tu.Unit == unit {
				mode = max(mode, tu.Mode)
			}
		}
	}
	return mode
}

func enabled(r *Repo, unit Unit) bool {
	return slices.ContainsFunc(r.Units, func(ru RepoUnit) bool { return ru.Unit == unit })
}

func unitMode(u *User, r *Repo, unit Unit) Mode {
	if !enabled(r, unit) {
		return None
	}
	mode := repoMode(u, r)
	if mode >= Admin {
		return mode
	}
	if r.Owner.IsOrg && signedIn(u) && ownerVisible(u, r.Owner) {
		mode = max(mode, teamMode(u, r, unit))
	}
	for _, ru := range r.Units {
		if ru.Unit == unit {
			mode = max(mode, ru.Anonymous)
		}
	}
	if signedIn(u) && !u.IsRestricted {
		for _, ru := range r.Units {
			if ru.Unit == unit {
				mode = max(mode, ru.Everyone)
			}
		}
	}
	return mode
}

func scoped(u *User, scope string) bool {
	return !u.HasToken || slices.Contains(u.Scopes, "all") || slices.Contains(u.Scopes, scope)
}

func blocked(u *User, r *Repo) bool { return !u.IsAdmin && slices.Contains(r.Owner.Blocked, u.ID) }

func canRead(u *User, r *Repo, unit Unit) bool {
	return scoped(u, "read") && unitMode(u, r, unit) >= Read
}

func canWrite(u *User, r *Repo, unit Unit) bool {
	return scoped(u, "write") && !r.IsArchived && !blocked(u, r) && unitMode(u, r, unit) >= Write
}

func canReadAny(u *User, r *Repo) bool {
	return canRead(u, r, Code) || canRead(u, r, Issues) || canRead(u, r, Pulls) || canRead(u, r, Releases) ||
		canRead(u, r, Wiki)
}

func isAdmin(u *User, r *Repo) bool { return scoped(u, "admin") && repoMode(u, r) >= Admin }

//waaseyaa:policy
type RepoPolicy struct{}

func (RepoPolicy) View(u *User, r *Repo) bool   { return repoMode(u, r) >= Read || canReadAny(u, r) }
func (RepoPolicy) Update(u *User, r *Repo) bool { return isAdmin(u, r) && !r.IsArchived }
func (RepoPolicy) Delete(u *User, r *Repo) bool { return isAdmin(u, r) && repoMode(u, r) == Own }
func (RepoPolicy) Clone(u *User, r *Repo) bool  { return canRead(u, r, Code) }
func (RepoPolicy) Push(u *User, r *Repo) bool   { return !r.IsMirror && canWrite(u, r, Code) }

func (RepoPolicy) Fork(u *User, r *Repo) bool {
	return signedIn(u) && canRead(u, r, Code) && !blocked(u, r) && u.ID != r.OwnerID
}

func (RepoPolicy) Star(u *User, r *Repo) bool {
	return signedIn(u) && canReadAny(u, r) && !blocked(u, r)
}

func (RepoPolicy) ReadIssues(u *User, r *Repo) bool {
	return canRead(u, r, Issues) || canRead(u, r, Pulls)
}

func (RepoPolicy) OpenIssue(u *User, r *Repo) bool {
	return signedIn(u) && !r.IsArchived && canRead(u, r, Issues) && !blocked(u, r)
}

func (RepoPolicy) Label(u *User, r *Repo) bool {
	return canWrite(u, r, Issues) || canWrite(u, r, Pulls)
}

func (RepoPolicy) OpenPull(u *User, r *Repo) bool {
	return signedIn(u) && canRead(u, r, Code) && canRead(u, r, Pulls) && !r.IsMirror && !blocked(u, r)
}

func (RepoPolicy) Merge(u *User, r *Repo) bool {
	return canWrite(u, r, Code) && canRead(u, r, Pulls) || isAdmin(u, r) && enabled(r, Pulls)
}

func (RepoPolicy) Release(u *User, r *Repo) bool {
	return canWrite(u, r, Releases) && canRead(u, r, Code)
}

func (RepoPolicy) ReadWiki(u *User, r *Repo) bool { return canRead(u, r, Wiki) }
func (RepoPolicy) EditWiki(u *User, r *Repo) bool { return canWrite(u, r, Wiki) && !r.IsMirror }

func (RepoPolicy) Publish(u *User, r *Repo) bool {
	return canWrite(u, r, Packages) || canWrite(u, r, Code) && canWrite(u, r, Actions)
}

func (RepoPolicy) Rerun(u *User, r *Repo) bool {
	return canWrite(u, r, Actions) && (!r.IsFork || isAdmin(u, r))
}

func (RepoPolicy) Activity(u *User, r *Repo) bool {
	return canReadAny(u, r) && (canRead(u, r, Actions) || canRead(u, r, Packages) || isAdmin(u, r))
}

//waaseyaa:never operations=push,label,release,edit_wiki,publish,rerun
func Archived(_ *User, r *Repo) bool { return r.IsArchived }

//waaseyaa:never operations=update,delete
func SignedOut(u *User, _ *Repo) bool { return !u.IsActive }

//waaseyaa:always operations=view
func OwnRepo(u *User, r *Repo) bool { return signedIn(u) && u.ID == r.OwnerID && r.Owner != nil && r.Owner.ID == u.ID }
