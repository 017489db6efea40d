package rpcauth

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"connectrpc.com/connect"
)

// ConnectOption guards a Connect handler. Give it to every service, before any other interceptor.
//
// It limits each message of a request to 4 MiB, compressed or not. For another limit, give
// [connect.WithReadMaxBytes] after it: this option replaces an earlier limit, and an earlier setting for gzip.
func (g *Guard) ConnectOption() connect.HandlerOption {
	// Connect calls this function once for each method, as it builds that method's handler.
	return connect.WithConditionalHandlerOptions(func(spec connect.Spec) []connect.HandlerOption {
		g.installed.Store(spec.Procedure, true)
		return []connect.HandlerOption{limitRequests(), connect.WithInterceptors(connectInterceptor{g})}
	})
}

// VerifyConnect holds the configuration to the server's services, by names such as "staff.v1.StaffService".
// It reports what [Config] lacks or has too much of, and then each method whose handler was built without
// [Guard.ConnectOption]. Call it at start-up, once the handlers are built.
func (g *Guard) VerifyConnect(services ...string) error {
	if err := g.verify(services); err != nil {
		return err
	}
	var errs []error
	for _, path := range slices.Sorted(maps.Keys(g.methods)) {
		if _, ok := g.installed.Load(path); !ok {
			errs = append(errs, fmt.Errorf("%s is not guarded; give ConnectOption to its service's handler", path))
		}
	}
	return errors.Join(errs...)
}

var connectLibrary = library{
	hasCode: func(err error) bool {
		_, ok := errors.AsType[*connect.Error](err)
		return ok
	},
	newError: func(code code, message string) error {
		return connect.NewError(connect.Code(code), errors.New(message))
	},
}

type connectInterceptor struct{ guard *Guard }

func (i connectInterceptor) WrapUnary(next connect.UnaryFunc) connect.UnaryFunc {
	return func(ctx context.Context, request connect.AnyRequest) (connect.AnyResponse, error) {
		c := &call{Guard: i.guard, method: request.Spec().Procedure}
		admitted, err := c.admit(ctx, request.Header())
		if err != nil {
			return nil, c.clientError(ctx, connectLibrary, err)
		}
		response, err := next(admitted, request)
		if err != nil {
			return nil, c.clientError(admitted, connectLibrary, err)
		}
		message, err := c.filter(admitted, connectLibrary, response.Any())
		if err != nil {
			return nil, err
		}
		return withMessage(response, message), nil
	}
}

// withMessage returns a copy of a *connect.Response[T] with another message. Only reflection can make one
// without knowing T.
func withMessage(response connect.AnyResponse, message any) connect.AnyResponse {
	original := reflect.ValueOf(response).Elem()
	copied := reflect.New(original.Type())
	copied.Elem().Set(original)
	copied.Elem().FieldByName("Msg").Set(reflect.ValueOf(message))
	return copied.Interface().(connect.AnyResponse)
}

func (i connectInterceptor) WrapStreamingHandler(next connect.StreamingHandlerFunc) connect.StreamingHandlerFunc {
	return func(ctx context.Context, conn connect.StreamingHandlerConn) error {
		c := &call{Guard: i.guard, method: conn.Spec().Procedure}
		admitted, err := c.admit(ctx, conn.RequestHeader())
		if err != nil {
			return c.clientError(ctx, connectLibrary, err)
		}
		return c.clientError(admitted, connectLibrary, next(admitted, connectStream{conn, admitted, c}))
	}
}

func (connectInterceptor) WrapStreamingClient(next connect.StreamingClientFunc) connect.StreamingClientFunc {
	return next
}

// connectStream filters each message that the handler sends.
type connectStream struct {
	connect.StreamingHandlerConn
	ctx  context.Context
	call *call
}

func (s connectStream) Send(response any) error {
	if response == nil { // Connect then sends the headers alone.
		return s.StreamingHandlerConn.Send(nil)
	}
	message, err := s.call.filter(s.ctx, connectLibrary, response)
	if err != nil {
		return err
	}
	return s.StreamingHandlerConn.Send(message)
}
