// Package world holds the entities that random policies judge, and puts every question to them.
package world

import (
	"errors"

	"github.com/waaseyaa/accessgen/runtime/access"
)

// Owned is satisfied by *Doc, Note and *Note.
type Owned interface{ Owner() int }

// The entities hold a string so that putting one in an interface allocates.
type (
	Doc  struct{ Name string }
	Note struct{ Name string }
	Tag  struct{ Name string }
	Row  struct{ Name string }
)

func (Doc) EntityTypeID() string   { return "doc" }
func (*Doc) Owner() int            { return 1 }
func (Note) EntityTypeID() string  { return "note" }
func (Note) Owner() int            { return 1 }
func (Tag) EntityTypeID() string   { return "tag" }
func (r Row) EntityTypeID() string { return r.Name }

var errDown = errors.New("down")

// Use makes an entity escape, as it does when a policy calls a method through an interface.
func Use(e any) {
	if owned, ok := e.(Owned); ok {
		owned.Owner()
	}
}

// Result casts the vote that a method's table holds for the account and the operation.
func Result(reason, table string, a access.Account, op access.Operation) (access.Result, error) {
	id, _ := a.AccountID().Int64()
	switch table[(int(id)*3+int(op[0]))%len(table)] {
	case 'a':
		return access.Allowed().Because(reason), nil
	case 'r':
		return access.Neutral().Because(reason), nil
	case 'f':
		return access.Forbidden(reason), nil
	case 'e':
		return access.Allowed(), errDown
	default:
		return access.Neutral(), nil
	}
}

// Bool is Result for a method that returns a bool.
func Bool(reason, table string, a access.Account, op access.Operation) (bool, error) {
	result, err := Result(reason, table, a, op)
	return result.IsAllowed(), err
}

// Sure drops the error, for a method that returns none.
func Sure[T any](vote T, _ error) T { return vote }
