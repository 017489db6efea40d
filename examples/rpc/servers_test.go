package rpc_test

import (
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"testing"

	"connectrpc.com/connect"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/types/known/emptypb"

	"github.com/waaseyaa/accessgen/adapters/rpcauth"
	"github.com/waaseyaa/accessgen/examples/rpc/internal/probev1"
	"github.com/waaseyaa/accessgen/examples/rpc/internal/probev1/probev1connect"
)

type (
	empty = emptypb.Empty
	reply = probev1.Reply
	// A handler gives each reply of a call. A streaming response has two.
	handler func(context.Context) (*reply, error)
	// A client calls one method, and returns the replies and how the call ended.
	client func(ctx context.Context, method, token string) ([]*reply, outcome)
)

// outcome is an error as a client got it. It is zero for success.
type outcome struct {
	code    connect.Code
	message string
}

var (
	libraries = map[string]func(*testing.T, *rpcauth.Guard, handler) client{"connect": serveConnect, "grpc": serveGRPC}
	// replyCounts has the number of replies of each method.
	replyCounts = map[string]int{"Unary": 1, "ClientStream": 1, "ServerStream": 2, "BidiStream": 2}
)

func (h handler) sendTwo(ctx context.Context, send func(*reply) error) error {
	for range 2 {
		r, err := h(ctx)
		if err != nil {
			return err
		}
		if err := send(r); err != nil {
			return err
		}
	}
	return nil
}

func receiveOne(r *reply, err error) ([]*reply, error) {
	if err != nil {
		return nil, err
	}
	return []*reply{r}, nil
}

func receiveAll(receive func() (*reply, error)) (replies []*reply, _ error) {
	for {
		r, err := receive()
		if errors.Is(err, io.EOF) {
			return replies, nil
		} else if err != nil {
			return replies, err
		}
		replies = append(replies, r)
	}
}

type connectProbe struct{ handler }

func (p connectProbe) Unary(ctx context.Context, _ *empty) (*reply, error) { return p.handler(ctx) }

func (p connectProbe) ClientStream(ctx context.Context, _ *connect.ClientStream[empty]) (*reply, error) {
	return p.handler(ctx)
}

func (p connectProbe) ServerStream(ctx context.Context, _ *empty, s *connect.ServerStream[reply]) error {
	return p.sendTwo(ctx, s.Send)
}

func (p connectProbe) BidiStream(ctx context.Context, s *connect.BidiStream[empty, reply]) error {
	if err := s.Send(nil); err != nil { // This sends the headers.
		return err
	}
	return p.sendTwo(ctx, s.Send)
}

func serveConnect(t *testing.T, guard *rpcauth.Guard, h handler) client {
	_, routes := probev1connect.NewProbeServiceHandler(connectProbe{h}, guard.ConnectOption())
	server := httptest.NewUnstartedServer(routes)
	server.Config.Protocols = new(http.Protocols)
	server.Config.Protocols.SetUnencryptedHTTP2(true)
	server.Start()
	t.Cleanup(server.Close)
	transport := &http.Transport{Protocols: server.Config.Protocols}
	t.Cleanup(transport.CloseIdleConnections)
	stub := probev1connect.NewProbeServiceClient(&http.Client{Transport: transport}, server.URL)

	return func(ctx context.Context, method, token string) ([]*reply, outcome) {
		ctx, info := connect.NewClientContext(ctx)
		info.RequestHeader().Set("Authorization", token)
		replies, err := callConnect(ctx, stub, method)
		if err == nil {
			return replies, outcome{}
		}
		coded, _ := errors.AsType[*connect.Error](err)
		return replies, outcome{coded.Code(), coded.Message()}
	}
}

func callConnect(ctx context.Context, stub probev1connect.ProbeServiceClient, method string) ([]*reply, error) {
	switch method {
	case "Unary":
		return receiveOne(stub.Unary(ctx, &empty{}))
	case "ClientStream":
		return receiveOne(must(stub.ClientStream(ctx)).CloseAndReceive())
	case "ServerStream":
		stream := must(stub.ServerStream(ctx, &empty{}))
		defer stream.Close()
		var replies []*reply
		for stream.Receive() {
			replies = append(replies, stream.Msg())
		}
		return replies, stream.Err()
	default:
		stream := must(stub.BidiStream(ctx))
		replies, err := receiveAll(stream.Receive)
		_, _ = stream.CloseRequest(), stream.CloseResponse()
		return replies, err
	}
}

type grpcProbe struct {
	handler
	probev1.UnsafeProbeServiceServer
}

func (p grpcProbe) Unary(ctx context.Context, _ *empty) (*reply, error) { return p.handler(ctx) }

func (p grpcProbe) ClientStream(s probev1.ProbeService_ClientStreamServer) error {
	r, err := p.handler(s.Context())
	if err != nil {
		return err
	}
	return s.SendAndClose(r)
}

func (p grpcProbe) ServerStream(_ *empty, s probev1.ProbeService_ServerStreamServer) error {
	return p.sendTwo(s.Context(), s.Send)
}

func (p grpcProbe) BidiStream(s probev1.ProbeService_BidiStreamServer) error {
	return p.sendTwo(s.Context(), s.Send)
}

// dial starts a server on loopback, and connects to it.
func dial(t *testing.T, server *grpc.Server) *grpc.ClientConn {
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	go server.Serve(listener) //nolint:errcheck // It ends with Stop.
	t.Cleanup(server.Stop)
	conn := must(grpc.NewClient(listener.Addr().String(), grpc.WithTransportCredentials(insecure.NewCredentials())))
	t.Cleanup(func() { _ = conn.Close() })
	return conn
}

func serveGRPC(t *testing.T, guard *rpcauth.Guard, h handler) client {
	server := guard.NewGRPCServer()
	probev1.RegisterProbeServiceServer(server, grpcProbe{handler: h})
	stub := probev1.NewProbeServiceClient(dial(t, server))

	return func(ctx context.Context, method, token string) ([]*reply, outcome) {
		replies, err := callGRPC(metadata.AppendToOutgoingContext(ctx, "authorization", token), stub, method)
		ended := status.Convert(err)
		return replies, outcome{connect.Code(ended.Code()), ended.Message()}
	}
}

func callGRPC(ctx context.Context, stub probev1.ProbeServiceClient, method string) ([]*reply, error) {
	switch method {
	case "Unary":
		return receiveOne(stub.Unary(ctx, &empty{}))
	case "ClientStream":
		return receiveOne(must(stub.ClientStream(ctx)).CloseAndRecv())
	case "ServerStream":
		return receiveAll(must(stub.ServerStream(ctx, &empty{})).Recv)
	default:
		return receiveAll(must(stub.BidiStream(ctx)).Recv)
	}
}
