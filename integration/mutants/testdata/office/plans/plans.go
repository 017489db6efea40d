// Package plans says who has paid, and who has a seat.
package plans

import "context"

type Billing interface{ Paid(id int64) bool }

type Ledger struct{ paid map[int64]bool }

func NewLedger() *Ledger { return &Ledger{paid: map[int64]bool{1: true}} }

func (l *Ledger) Paid(id int64) bool { return l.paid[id] }

type Seat struct {
	ID     int64
	UserID int64 `db:"user_id"`
	Rank   int   `db:"rank"`
}

type Store interface {
	//waaseyaa:lookup table=seats by=UserID missing=nil
	SeatOf(ctx context.Context, user int64) (*Seat, error)
}
