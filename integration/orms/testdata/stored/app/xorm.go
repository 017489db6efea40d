// Package app has models of xorm, and of GORM with gorm.io/datatypes.
package app

import (
	"database/sql"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"
	"xorm.io/xorm"

	"github.com/waaseyaa/accessgen/runtime/access"
)

// Noon is the time that the rules compare with.
var Noon = time.Date(2026, 5, 1, 12, 0, 0, 0, time.UTC)

type Upper string

func (u *Upper) FromDB(data []byte) error { *u = Upper(strings.ToUpper(string(data))); return nil }
func (u *Upper) ToDB() ([]byte, error)    { return []byte(strings.ToLower(string(*u))), nil }

type Audit struct {
	ByID    int64
	Removed int64 `xorm:"deleted"`
}

type Settings struct{ Level int }

type Ban struct {
	ID, RepoID int64
	Audit      Audit `xorm:"extends"`
}

type Grant struct {
	ID     int64
	RepoID int64     `xorm:"UNIQUE(s)"`
	UserID int64     `xorm:"UNIQUE(s)"`
	Mode   int       `xorm:"NOT NULL DEFAULT 2"`
	Gone   time.Time `xorm:"deleted"`
}

func (Grant) TableName() string { return "repo_grants" }

type OrgUser struct {
	ID    int64
	OrgID int64
	Gone  int64 `xorm:"deleted"`
}

// Engine is what the lookup reads.
var Engine *xorm.Engine

//waaseyaa:lookup by=OrgID
func UsersOf(org int64) (users []OrgUser, err error) {
	err = Engine.Where("org_id = ?", org).Find(&users)
	return users, err
}

//waaseyaa:entity orm=xorm mapper=gonic
type Repo struct {
	ID        int64 `xorm:"pk autoincr"`
	OwnerID   int64 `xorm:"INDEX"`
	HTMLTitle string
	Private   bool `xorm:"'is_private' DEFAULT true"`
	Rank      *int
	Note      sql.NullString
	Opens     time.Time
	Created   int64    `xorm:"created"`
	Topics    []string `xorm:"TEXT JSON"`
	Teams     []int64
	Settings  Settings  `xorm:"json"`
	Kind      Upper     `xorm:"TEXT"`
	Secret    string    `xorm:"->"`
	Stars     int       `xorm:"<- DEFAULT 3"`
	Local     time.Time `xorm:"'zoned' utc"`
	Key       uuid.UUID `xorm:"'repo_key' TEXT"`
	Open      int
	Slug      string
	Cached    int     `xorm:"-"`
	Bans      []Ban   `xorm:"-" waaseyaa:"hasmany=RepoID"`
	Grants    []Grant `xorm:"-" waaseyaa:"hasmany=RepoID"`
}

func (*Repo) EntityTypeID() string         { return "repo" }
func (r *Repo) AfterLoad()                 { r.Open = int(r.OwnerID) }
func (r *Repo) AfterSet(string, xorm.Cell) { r.Slug = r.HTMLTitle }

//waaseyaa:policy
type RepoPolicy struct{}

func (RepoPolicy) Unowned(_ access.Account, r *Repo) bool  { return r.OwnerID < 1 }
func (RepoPolicy) Untitled(_ access.Account, r *Repo) bool { return r.HTMLTitle != "a" }
func (RepoPolicy) Public(_ access.Account, r *Repo) bool   { return !r.Private }
func (RepoPolicy) Ranked(_ access.Account, r *Repo) bool   { return r.Rank != nil && *r.Rank == 0 }
func (RepoPolicy) Noted(_ access.Account, r *Repo) bool    { return r.Note.Valid && r.Note.String == "a" }
func (RepoPolicy) Opened(_ access.Account, r *Repo) bool   { return r.Opens.Before(Noon) }
func (RepoPolicy) Unset(_ access.Account, r *Repo) bool    { return r.Opens.IsZero() }
func (RepoPolicy) Stamped(_ access.Account, r *Repo) bool  { return r.Created > 0 }
func (RepoPolicy) Topical(_ access.Account, r *Repo) bool  { return !slices.Contains(r.Topics, "a") }
func (RepoPolicy) Teamless(_ access.Account, r *Repo) bool { return len(r.Teams) == 0 }
func (RepoPolicy) Low(_ access.Account, r *Repo) bool      { return r.Settings.Level < 1 }
func (RepoPolicy) Starred(_ access.Account, r *Repo) bool  { return r.Stars == 3 }
func (RepoPolicy) Unbanned(_ access.Account, r *Repo) bool {
	return !slices.ContainsFunc(r.Bans, func(b Ban) bool { return b.Audit.ByID < 2 })
}

func (RepoPolicy) Granted(_ access.Account, r *Repo) bool {
	for _, g := range r.Grants {
		if g.UserID == 1 {
			return g.Mode > 0
		}
	}
	return false
}

func (RepoPolicy) Staffed(_ access.Account, r *Repo) bool {
	users, err := UsersOf(r.OwnerID)
	return err == nil && len(users) > 0
}

func (RepoPolicy) Converted(_ access.Account, r *Repo) bool { return r.Kind == "A" }
func (RepoPolicy) Loaded(_ access.Account, r *Repo) bool    { return r.Open == 1 }
func (RepoPolicy) Set(_ access.Account, r *Repo) bool       { return r.Slug == "a" }
func (RepoPolicy) Hidden(_ access.Account, r *Repo) bool    { return r.Secret == "" && r.ID > 2 }
func (RepoPolicy) Skipped(_ access.Account, r *Repo) bool   { return r.Cached == 0 && r.ID > 2 }
func (RepoPolicy) Zoned(_ access.Account, r *Repo) bool     { return r.Local.Before(Noon) }
func (RepoPolicy) Keyed(_ access.Account, r *Repo) bool     { return r.Key == uuid.UUID{1} }
