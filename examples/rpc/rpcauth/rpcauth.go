// Package rpcauth is the first import path of [github.com/waaseyaa/accessgen/adapters/rpcauth], which documents
// these names. The types are the same, so a program may use both paths.
package rpcauth

import (
	"context"

	"google.golang.org/protobuf/proto"

	"github.com/waaseyaa/accessgen/adapters/rpcauth"
	"github.com/waaseyaa/accessgen/runtime/access"
)

//revive:disable:exported Each name is described in the package that it stands for.

type (
	Access        = rpcauth.Access
	Authenticator = rpcauth.Authenticator
	Config        = rpcauth.Config
	Fields        = rpcauth.Fields
	Guard         = rpcauth.Guard
	Message       = rpcauth.Message
	Methods       = rpcauth.Methods
)

const (
	Open  = rpcauth.Open
	Never = rpcauth.Never
)

func New(az Access, config Config) (*Guard, error) { return rpcauth.New(az, config) }

func Entity[M proto.Message, E any, P interface {
	*E
	access.Entity
}](find func(context.Context, M) (P, error), fields Fields) Message {
	return rpcauth.Entity(find, fields)
}

func Self[M access.Entity](ctx context.Context, message M) (M, error) {
	return rpcauth.Self(ctx, message)
}

func Part[M proto.Message](fields Fields) Message { return rpcauth.Part[M](fields) }
