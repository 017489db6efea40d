// Package app has rules that ask a store. The test adds the rules, and a policy that calls them.
package app

import (
	"context"
	"errors"

	"github.com/waaseyaa/accessgen/runtime/access"
)

type User struct{ ID int64 }

func (u *User) AccountID() access.ID    { return access.IntID(u.ID) }
func (*User) HasPermission(string) bool { return false }
func (*User) RoleIDs() []string         { return nil }
func (*User) IsAuthenticated() bool     { return true }

type Note struct{ BoardID, AuthorID int64 }

func (*Note) EntityTypeID() string { return "note" }

type Board struct {
	ID       int64
	ParentID *int64
	Open     bool
}

type Seat struct {
	BoardID, UserID int64
	Rank            int32
	Left            bool
}

func (s Seat) Stays() bool { return !s.Left }

var ErrNoBoard = errors.New("no such board")

type Store interface {
	//waaseyaa:lookup by=ID table=boards missing=ErrNoBoard
	Board(ctx context.Context, id int64) (Board, error)

	//waaseyaa:lookup by=BoardID,UserID table=seats missing=nil
	Seat(ctx context.Context, board, user int64) (*Seat, error)

	//waaseyaa:lookup by=BoardID,UserID table=seats missing=nil where=Stays
	Current(ctx context.Context, board, user int64) (*Seat, error)

	//waaseyaa:lookup of=Seat by=UserID,BoardID table=seats
	Seated(ctx context.Context, user, board int64) (bool, error)

	//waaseyaa:lookup by=BoardID table=seats
	Seats(ctx context.Context, board int64) ([]*Seat, error)

	//waaseyaa:lookup of=Seat by=BoardID table=seats
	Taken(ctx context.Context, board int64) (int, error)

	// More methods.
}

// Fake is a store that keeps the promises of the directives.
type Fake struct {
	Boards   []Board
	Sitting  []Seat
	Failures map[string]error
	// More fields.
}

func (f *Fake) Board(_ context.Context, id int64) (Board, error) {
	if err := f.Failures["boards"]; err != nil {
		return Board{}, err
	}
	for _, b := range f.Boards {
		if b.ID == id {
			return b, nil
		}
	}
	return Board{}, ErrNoBoard
}

func (f *Fake) Seats(_ context.Context, board int64) (found []*Seat, err error) {
	if err := f.Failures["seats"]; err != nil {
		return nil, err
	}
	for _, s := range f.Sitting {
		if s.BoardID == board {
			found = append(found, &s)
		}
	}
	return found, nil
}

func (f *Fake) Seat(ctx context.Context, board, user int64) (*Seat, error) {
	seats, err := f.Seats(ctx, board)
	for _, s := range seats {
		if s.UserID == user {
			return s, nil
		}
	}
	return nil, err
}

func (f *Fake) Current(ctx context.Context, board, user int64) (*Seat, error) {
	s, err := f.Seat(ctx, board, user)
	if s == nil || !s.Stays() {
		return nil, err
	}
	return s, nil
}

func (f *Fake) Seated(ctx context.Context, user, board int64) (bool, error) {
	s, err := f.Seat(ctx, board, user)
	return s != nil, err
}

func (f *Fake) Taken(ctx context.Context, board int64) (int, error) {
	seats, err := f.Seats(ctx, board)
	return len(seats), err
}
