package access

import (
	"context"
	"reflect"
)

// Account is who asks. A nil Account, or a nil pointer in one, is a guest with no id, role or
// permission; it never stands for the context's account.
type Account interface {
	// AccountID is the zero ID for a guest.
	AccountID() ID
	// HasPermission is asked on most decisions, so it should be a lookup in memory.
	HasPermission(name string) bool
	// RoleIDs is only read.
	RoleIDs() []string
	// IsAuthenticated reports whether the account is signed in.
	IsAuthenticated() bool
}

type guest struct{}

func (guest) AccountID() ID             { return ID{} }
func (guest) HasPermission(string) bool { return false }
func (guest) RoleIDs() []string         { return nil }
func (guest) IsAuthenticated() bool     { return false }

// OrGuest returns a, or the guest if a is nil or holds a nil pointer. Policies never need it: they
// are not handed nil. It is for code that calls an Account's methods before asking a policy.
func OrGuest(a Account) Account {
	if isGuest(a) {
		return guest{}
	}
	return a
}

// isGuest reports whether a is nil or holds a nil pointer. It inlines to a few loads, and makes no call.
func isGuest(a Account) bool {
	return inlineInner(func() bool {
		return maybeNil(a) && (a == nil || reflect.TypeOf(a).Kind() == reflect.Pointer)
	})
}

// Owns reports whether a is signed in and is the owner. It is false for the zero ID, so that a
// guest does not own what nobody owns.
func Owns(a Account, owner ID) bool {
	return inline(func() bool {
		if isGuest(a) {
			return false
		}
		id := a.AccountID()
		if id.number != owner.number {
			return false
		}
		return (id.number != 0 || id.text != "" && id.text == owner.text) && a.IsAuthenticated()
	})
}

type accountKey struct{}

// WithAccount returns a context that carries a. A nil a is carried as the guest.
func WithAccount(ctx context.Context, a Account) context.Context {
	return &actorContext{Context: ctx, account: OrGuest(a)}
}

// AccountFrom returns the account that [WithAccount] put in ctx, and whether there is one.
func AccountFrom(ctx context.Context) (Account, bool) {
	a, ok := ctx.Value(accountKey{}).(Account)
	return a, ok
}
