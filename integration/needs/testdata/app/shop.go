package app

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"gorm.io/gorm"

	"github.com/waaseyaa/accessgen/runtime/access"
	"github.com/waaseyaa/accessgen/runtime/query"
)

// An Order has a relation of each kind.
//
//waaseyaa:entity table=orders
type Order struct {
	ID, TenantID, CustomerNo int64

	FolderID *int64
	LabelID  string
	Customer Customer `waaseyaa:"belongsto='TenantID,CustomerNo',references='TenantID,No',table=customers"`
	Hold     *Hold    `waaseyaa:"hasone=OrderID,table=holds"`
	Labels   []*Label `waaseyaa:"manytomany=order_labels:order_id:label_id,table=labels"`
	Flags    []Flag   `waaseyaa:"hasmany=OwnerID,polymorphic=OwnerType:order,table=flags"`
}

func (*Order) EntityTypeID() string { return "order" }

type Customer struct {
	ID, TenantID, No, UserID int64

	Block *Block `waaseyaa:"hasone=CustomerID,table=blocks"`
}

type Block struct {
	ID         int64
	CustomerID int64 `waaseyaa:"unique=customer"`
}

type Hold struct {
	ID      int64
	OrderID int64 `waaseyaa:"unique=order"`
}

type Label struct {
	ID   string
	Open bool
}

type Flag struct {
	ID, OwnerID int64
	OwnerType   string
	DeletedAt   gorm.DeletedAt
}

//waaseyaa:policy
type OrderPolicy struct {
	Folders func(context.Context, access.Account, access.Operation) (query.Cond, error)
	Filed   func(*User, *Order) bool
}

func (*OrderPolicy) Own(u *User, o *Order) bool     { return o.Customer.UserID == u.ID }
func (*OrderPolicy) Ship(_ *User, o *Order) bool    { return o.Hold == nil && o.Customer.Block == nil }
func (*OrderPolicy) Flagged(_ *User, o *Order) bool { return len(o.Flags) > 0 }

// ErrHeld is why an order is not refunded.
var ErrHeld = errors.New("the order is held")

func (*OrderPolicy) Refund(_ *User, o *Order) access.Result {
	if o.Hold != nil {
		return access.Allowed().OrIf(access.Refuse(fmt.Errorf("order %d: %w", o.ID, ErrHeld)))
	}
	return access.Allowed()
}

// Labelled reads a many-to-many relation whose key is text.
func (*OrderPolicy) Labelled(_ *User, o *Order) bool {
	return slices.ContainsFunc(o.Labels, func(l *Label) bool { return l.Open })
}

func (p *OrderPolicy) Open(u *User, o *Order) bool  { return o.TenantID == 1 && p.filed(u, o) }
func (p *OrderPolicy) Purge(u *User, o *Order) bool { return !p.filed(u, o) }

func (p *OrderPolicy) filed(u *User, o *Order) bool { return p.Filed(u, o) }

func (p *OrderPolicy) WhereFiled(ctx context.Context, u *User) (query.Cond, error) {
	folders, err := p.Folders(ctx, u, "up")
	key := query.Key{Table: "folders", Column: "id"}
	return query.Column{Name: "folder_id", Nullable: true}.InRows(key, folders), err
}

// A Truck has an ability with the name of a generated method.
//
//waaseyaa:entity table=trucks
type Truck struct{ ID, DriverID int64 }

func (*Truck) EntityTypeID() string { return "truck" }

//waaseyaa:policy
type TruckPolicy struct{}

func (TruckPolicy) Load(u *User, t *Truck) bool { return t.DriverID == u.ID }
