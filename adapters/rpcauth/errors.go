package rpcauth

import (
	"context"
	"errors"
	"strings"

	"github.com/waaseyaa/accessgen/runtime/access"
)

// code is a status code. Connect and gRPC number theirs alike.
type code uint32

const (
	codeCanceled         code = 1
	codeDeadlineExceeded code = 4
	codePermissionDenied code = 7
	codeInternal         code = 13
	codeUnauthenticated  code = 16
)

// library is how Connect or grpc-go gives an error a code.
type library struct {
	hasCode  func(error) bool
	newError func(code code, message string) error
}

// clientError returns what the client is told of err. Text that was wrapped around a refusal is left out.
func (c *call) clientError(ctx context.Context, lib library, err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, access.ErrPolicyFailed), strings.Contains(err.Error(), access.ErrPolicyFailed.Error()):
		// This comes first, since the cause may have a code or be a refusal. A gRPC status keeps only the text.
		return c.internalError(ctx, lib, err)
	case lib.hasCode(err):
		return err
	case errors.Is(err, access.ErrUnauthenticated):
		return lib.newError(codeUnauthenticated, refusalText(err, access.ErrUnauthenticated))
	case errors.Is(err, access.ErrDenied) && !access.OrGuest(c.account).IsAuthenticated():
		return lib.newError(codeUnauthenticated, refusalText(err, access.ErrDenied))
	case errors.Is(err, access.ErrDenied):
		return lib.newError(codePermissionDenied, refusalText(err, access.ErrDenied))
	case errors.Is(err, context.Canceled):
		return lib.newError(codeCanceled, context.Canceled.Error())
	case errors.Is(err, context.DeadlineExceeded):
		return lib.newError(codeDeadlineExceeded, context.DeadlineExceeded.Error())
	default:
		return c.internalError(ctx, lib, err)
	}
}

// internalError logs err, and returns an error that says nothing of it.
func (c *call) internalError(ctx context.Context, lib library, err error) error {
	c.logger.ErrorContext(ctx, "the call failed", "method", c.method, "error", err)
	return lib.newError(codeInternal, "internal error")
}

func refusalText(err, fallback error) string {
	if denied, ok := errors.AsType[*access.DeniedError](err); ok {
		// The copy leaves out the error that access.Refuse was given, which is not for the client.
		shown := access.DeniedError{Ability: denied.Ability, EntityType: denied.EntityType, Reason: denied.Reason}
		return shown.Error()
	}
	return fallback.Error()
}
