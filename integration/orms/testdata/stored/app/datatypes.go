package app

import (
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"
	"gorm.io/datatypes"

	"github.com/waaseyaa/accessgen/runtime/access"
)

type Sharing struct {
	Public  bool    `json:"public"`
	Readers []int64 `json:"readers"`
}

//waaseyaa:entity orm=gorm
type Item struct {
	ID      int64
	Raw     datatypes.JSON
	Meta    datatypes.JSONMap
	Sharing datatypes.JSONType[Sharing]
	Roles   datatypes.JSONType[map[string]int]
	Tags    datatypes.JSONSlice[string]
	Day     datatypes.Date
	Ends    *datatypes.Date
	At      datatypes.Time
	Owner   datatypes.UUID
	Token   datatypes.BinUUID
	Link    datatypes.URL
	Name    datatypes.NullString
	Level   datatypes.NullInt64
	Flag    datatypes.NullBool
	Seen    datatypes.NullTime
	Score   datatypes.Null[float64]
}

func (*Item) EntityTypeID() string { return "item" }

//waaseyaa:policy
type ItemPolicy struct{}

func (ItemPolicy) Marked(_ access.Account, i *Item) bool  { _, ok := i.Meta["a"]; return ok }
func (ItemPolicy) Bare(_ access.Account, i *Item) bool    { return len(i.Meta) == 0 }
func (ItemPolicy) Private(_ access.Account, i *Item) bool { return !i.Sharing.Data().Public }
func (ItemPolicy) Read(_ access.Account, i *Item) bool {
	return slices.Contains(i.Sharing.Data().Readers, 1)
}
func (ItemPolicy) Roled(_ access.Account, i *Item) bool    { return i.Roles.Data()["a"] < 1 }
func (ItemPolicy) Untagged(_ access.Account, i *Item) bool { return !slices.Contains(i.Tags, "a") }
func (ItemPolicy) Past(_ access.Account, i *Item) bool     { return time.Time(i.Day).Before(Noon) }
func (ItemPolicy) Current(_ access.Account, i *Item) bool {
	return i.Ends == nil || time.Time(*i.Ends).After(Noon)
}
func (ItemPolicy) Timed(_ access.Account, i *Item) bool   { return i.At != datatypes.NewTime(1, 0, 0, 0) }
func (ItemPolicy) Owned(_ access.Account, i *Item) bool   { return i.Owner.Equals(datatypes.UUID{1}) }
func (ItemPolicy) Unowned(_ access.Account, i *Item) bool { return i.Owner.IsEmpty() }
func (ItemPolicy) Texted(_ access.Account, i *Item) bool {
	return i.Owner.String() == uuid.UUID{1}.String()
}
func (ItemPolicy) Cast(_ access.Account, i *Item) bool { return uuid.UUID(i.Owner) == uuid.UUID{1} }
func (ItemPolicy) Tokened(_ access.Account, i *Item) bool {
	return i.Token.Equals(datatypes.BinUUID{1})
}
func (ItemPolicy) Tokenless(_ access.Account, i *Item) bool { return i.Token.IsNil() }
func (ItemPolicy) Named(_ access.Account, i *Item) bool     { return i.Name.V != "a" }
func (ItemPolicy) Low(_ access.Account, i *Item) bool       { return i.Level.Valid && i.Level.V < 2 }
func (ItemPolicy) Flagged(_ access.Account, i *Item) bool   { return i.Flag.V || i.Score.V > 1.5 }
func (ItemPolicy) Unseen(_ access.Account, i *Item) bool {
	return !i.Seen.Valid || i.Seen.V.After(Noon)
}

func (ItemPolicy) Raw(_ access.Account, i *Item) bool    { return strings.Contains(i.Raw.String(), "a") }
func (ItemPolicy) Linked(_ access.Account, i *Item) bool { return i.Link.Host == "a" }
func (ItemPolicy) Valued(_ access.Account, i *Item) bool { return i.Meta["a"] == true }
func (ItemPolicy) Dated(_ access.Account, i *Item) bool  { return i.Day == datatypes.Date{} }
func (ItemPolicy) Spelt(_ access.Account, i *Item) bool  { return uuid.UUID(i.Token) == uuid.UUID{1} }
