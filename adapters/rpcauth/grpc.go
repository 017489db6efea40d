package rpcauth

import (
	"context"
	"errors"
	"maps"
	"net/http"
	"slices"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"
)

// NewGRPCServer is [grpc.NewServer] with the guard. Chained interceptors among the options run inside the guard.
// Those of [grpc.UnaryInterceptor] and [grpc.StreamInterceptor] run outside it, for refused calls too.
func (g *Guard) NewGRPCServer(options ...grpc.ServerOption) *grpc.Server {
	guard := []grpc.ServerOption{grpc.ChainUnaryInterceptor(g.grpcUnary), grpc.ChainStreamInterceptor(g.grpcStream)}
	server := grpc.NewServer(append(guard, options...)...)
	g.installed.Store(server, true)
	return server
}

// VerifyGRPC holds the configuration to the services that have been registered with server, and reports what
// [Config] lacks or has too much of. It refuses a server that [Guard.NewGRPCServer] did not make. Call it at start-up.
func (g *Guard) VerifyGRPC(server *grpc.Server) error {
	if _, ok := g.installed.Load(server); !ok {
		return errors.New("the server is not guarded; make it with this guard's NewGRPCServer")
	}
	return g.verify(slices.Collect(maps.Keys(server.GetServiceInfo())))
}

var grpcLibrary = library{
	hasCode: func(err error) bool {
		_, ok := status.FromError(err)
		return ok
	},
	newError: func(code code, message string) error { return status.Error(codes.Code(code), message) },
}

func (g *Guard) grpcUnary(
	ctx context.Context, request any, info *grpc.UnaryServerInfo, next grpc.UnaryHandler,
) (any, error) {
	c := &call{Guard: g, method: info.FullMethod}
	admitted, err := c.admit(ctx, grpcHeader(ctx))
	if err != nil {
		return nil, c.clientError(ctx, grpcLibrary, err)
	}
	response, err := next(admitted, request)
	if err != nil {
		return nil, c.clientError(admitted, grpcLibrary, err)
	}
	return c.filter(admitted, grpcLibrary, response)
}

func (g *Guard) grpcStream(
	service any, stream grpc.ServerStream, info *grpc.StreamServerInfo, next grpc.StreamHandler,
) error {
	ctx, c := stream.Context(), &call{Guard: g, method: info.FullMethod}
	admitted, err := c.admit(ctx, grpcHeader(ctx))
	if err != nil {
		return c.clientError(ctx, grpcLibrary, err)
	}
	return c.clientError(admitted, grpcLibrary, next(service, grpcStream{stream, admitted, c}))
}

// grpcHeader returns the call's metadata under the keys that [http.Header.Get] looks for.
func grpcHeader(ctx context.Context) http.Header {
	header := http.Header{}
	incoming, _ := metadata.FromIncomingContext(ctx)
	for key, values := range incoming {
		header[http.CanonicalHeaderKey(key)] = values
	}
	return header
}

// grpcStream gives the handler its account, and filters each message that it sends.
type grpcStream struct {
	grpc.ServerStream
	ctx  context.Context
	call *call
}

func (s grpcStream) Context() context.Context { return s.ctx }

func (s grpcStream) SendMsg(response any) error {
	message, err := s.call.filter(s.ctx, grpcLibrary, response)
	if err != nil {
		return err
	}
	return s.ServerStream.SendMsg(message)
}
