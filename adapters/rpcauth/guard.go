// Package rpcauth puts accessgen's policies in front of Connect and grpc-go servers. README.md is its manual.
//
// A [Guard] holds each call to its method's requirements, gives refusals their codes, and leaves hidden
// fields out of each response. Make one with [New].
package rpcauth

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"net/http"
	"sync"

	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/waaseyaa/accessgen/runtime/access"
	"github.com/waaseyaa/accessgen/runtime/manifest"
	"github.com/waaseyaa/accessgen/runtime/routing"
)

// Access is what the generated New returns.
type Access interface {
	Handler() *access.Handler
	Gate() *access.Gate
	Manifest() *manifest.Manifest
}

// Authenticator finds a call's account from its headers, or its gRPC metadata. A nil account is a guest.
// For bad credentials it returns [access.ErrUnauthenticated].
type Authenticator func(ctx context.Context, header http.Header) (access.Account, error)

// Methods has the requirements of each method, by a name such as "/staff.v1.StaffService/GetEmployee".
type Methods map[string]routing.Requirements

// Config is what a [Guard] enforces.
type Config struct {
	Authenticate Authenticator
	// Methods needs an entry for every method. Any other is refused.
	Methods Methods
	// Messages needs an entry for every message type that a response can hold.
	Messages []Message
	// OpenPackages are protobuf packages whose messages need no entry, such as "grpc.health.v1".
	// "google.protobuf" is always one.
	OpenPackages []protoreflect.FullName
	// Logger gets the errors that clients see only as internal. The default is [slog.Default].
	Logger *slog.Logger
}

// Guard protects the methods of one server. It is safe for concurrent use.
type Guard struct {
	handler      *access.Handler
	gate         *access.Gate
	checker      *routing.Checker
	authenticate Authenticator
	methods      Methods
	mapping      *mapping
	logger       *slog.Logger
	// installed has a key for each place that the guard is in: a Connect method's name, or a *grpc.Server.
	installed sync.Map
}

// New returns a guard, or every mistake in the entries of config. What is missing from them is for
// [Guard.VerifyConnect] or [Guard.VerifyGRPC] to find.
func New(az Access, config Config) (*Guard, error) {
	if config.Authenticate == nil {
		return nil, errors.New("rpcauth: set Config.Authenticate")
	}
	mapping, err := newMapping(az.Manifest(), config.Messages, config.OpenPackages)
	if err := errors.Join(checkRequirements(config.Methods), err); err != nil {
		return nil, err
	}
	return &Guard{
		handler: az.Handler(),
		gate:    az.Gate(),
		// The struct hides the gate's observer from the checker, which could not tell it the method's name.
		checker:      routing.NewChecker(struct{ routing.Gate }{az.Gate()}),
		authenticate: config.Authenticate,
		methods:      maps.Clone(config.Methods),
		mapping:      mapping,
		logger:       cmp.Or(config.Logger, slog.Default()),
	}, nil
}

// call is one RPC, whichever library serves it.
type call struct {
	*Guard
	method string
	// account is nil for a guest, and until admit has found it.
	account access.Account
}

// admit returns the handler's context, which carries the account, if the call meets its requirements.
func (c *call) admit(ctx context.Context, header http.Header) (context.Context, error) {
	account, err := c.authenticate(ctx, header)
	if err != nil {
		c.report(ctx, access.Forbidden("authentication failed"))
		return nil, fmt.Errorf("authenticating: %w", err)
	}
	c.account = account
	ctx = access.WithAccount(ctx, account)

	result := access.Forbidden("the method has no requirements")
	if requirements, ok := c.methods[c.method]; ok {
		result = c.checker.Check(ctx, account, requirements)
	} else {
		c.logger.ErrorContext(ctx, "the method has no requirements; add it to Config.Methods", "method", c.method)
	}
	c.report(ctx, result)
	return ctx, result.Err()
}

// report tells the observer whether the call was let in. The method's name is the decision's Route.
func (c *call) report(ctx context.Context, result access.Result) {
	if observe := c.gate.Observer(); observe != nil {
		observe(ctx, access.Decision{
			Account:   access.OrGuest(c.account).AccountID(),
			Operation: c.methods[c.method].Ability,
			Route:     c.method,
			Status:    result.Status(),
			Reason:    result.Reason(),
		})
	}
}
