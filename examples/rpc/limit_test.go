package rpc_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/binary"
	"io"
	"net/http"
	"net/http/httptest"
	"runtime"
	"strings"
	"testing"

	"connectrpc.com/connect"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	grpcgzip "google.golang.org/grpc/encoding/gzip"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/encoding/protowire"

	"github.com/waaseyaa/accessgen/adapters/rpcauth"
	"github.com/waaseyaa/accessgen/examples/rpc/internal/probev1"
	"github.com/waaseyaa/accessgen/examples/rpc/internal/probev1/probev1connect"
	released "github.com/waaseyaa/accessgen/examples/rpc/rpcauth"
	"github.com/waaseyaa/accessgen/runtime/access"
	"github.com/waaseyaa/accessgen/runtime/routing"
)

const limit = 4 << 20

// The released import path has the same types.
var _ func(rpcauth.Access, rpcauth.Config) (*rpcauth.Guard, error) = released.New

// padding returns a message of exactly that many bytes, which has one unknown field. Size must be above 2 MiB.
func padding(size int) []byte {
	const tagAndLength = 5
	return protowire.AppendBytes(protowire.AppendTag(nil, 1, protowire.BytesType), make([]byte, size-tagAndLength))
}

func zipped(data []byte) []byte {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	must(w.Write(data))
	if err := w.Close(); err != nil {
		panic(err)
	}
	return b.Bytes()
}

// post sends a guest's request to a Connect handler, and returns the answer with its trailers.
func post(h http.Handler, method, contentType string, body []byte) string {
	r := httptest.NewRequest(http.MethodPost, prefix+method, bytes.NewReader(body))
	r.Header.Set("Content-Type", contentType)
	for _, name := range []string{"Content-Encoding", "Connect-Content-Encoding", "Grpc-Encoding"} {
		r.Header.Set(name, "gzip")
	}
	r.Header.Set("Accept-Encoding", "identity")
	w := httptest.NewRecorder()
	h.ServeHTTP(w, r)
	response := w.Result()
	defer response.Body.Close()
	return string(must(io.ReadAll(response.Body))) + response.Header.Get("Grpc-Message") +
		response.Trailer.Get("Grpc-Message")
}

func TestAGuestsGzipBombIsRefusedUnread(t *testing.T) {
	f := newFixture()
	f.require(routing.Requirements{Authenticated: true})
	f.config.Authenticate = func(context.Context, http.Header) (access.Account, error) {
		t.Error("the limit should not wait for authentication")
		return nil, nil
	}
	_, h := probev1connect.NewProbeServiceHandler(connectProbe{replyWith(&reply{})}, must(f.guard()).ConnectOption())

	// Members of a gzip stream may follow each other, so this holds 1 GiB.
	bomb := bytes.Repeat(zipped(make([]byte, 1<<20)), 1<<10)
	const compressed = 1
	framed := append(binary.BigEndian.AppendUint32([]byte{compressed}, uint32(len(bomb))), bomb...)
	for contentType, body := range map[string][]byte{
		"application/proto": bomb, "application/json": bomb, "application/grpc": framed, "application/grpc-web": framed,
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		answer := post(h, "Unary", contentType, body)
		runtime.ReadMemStats(&after)
		if !strings.Contains(answer, "larger than configured max 4194304") || !strings.Contains(answer, "not read") {
			t.Errorf("%s: got %q", contentType, answer)
		}
		if used := after.TotalAlloc - before.TotalAlloc; used > 16*limit {
			t.Errorf("%s: the request took %d MiB", contentType, used>>20)
		}
	}
}

func TestTheLimitOfAMessage(t *testing.T) {
	guard, probe := must(newFixture().guard()), replyWith(&reply{})
	for _, c := range []struct {
		name        string
		size, limit int // A limit of 0 leaves the default.
		want        codes.Code
	}{
		{"at the default", limit, 0, codes.OK},
		{"above the default", limit + 1, 0, codes.ResourceExhausted},
		{"at a higher limit", limit + 1, limit + 1, codes.OK},
		{"above a lower limit", limit, limit - 1, codes.ResourceExhausted},
	} {
		request := &empty{}
		request.ProtoReflect().SetUnknown(padding(c.size))
		connectOptions, grpcOptions := []connect.HandlerOption{guard.ConnectOption()}, []grpc.ServerOption{}
		if c.limit != 0 {
			connectOptions = append(connectOptions, connect.WithReadMaxBytes(c.limit))
			grpcOptions = append(grpcOptions, grpc.MaxRecvMsgSize(c.limit))
		}

		_, routes := probev1connect.NewProbeServiceHandler(connectProbe{probe}, connectOptions...)
		web := httptest.NewServer(routes)
		t.Cleanup(web.Close)
		for _, options := range [][]connect.ClientOption{nil, {connect.WithSendGzip()}} {
			stub := probev1connect.NewProbeServiceClient(web.Client(), web.URL, options...)
			_, unary := stub.Unary(t.Context(), request)
			stream := must(stub.ServerStream(t.Context(), request))
			stream.Receive()
			for _, err := range []error{unary, stream.Err()} {
				if (err == nil) != (c.want == codes.OK) || err != nil && codes.Code(connect.CodeOf(err)) != c.want {
					t.Errorf("Connect, %s, gzip %t: got %v, want %v", c.name, options != nil, err, c.want)
				}
			}
			_ = stream.Close()
		}

		server := guard.NewGRPCServer(grpcOptions...)
		probev1.RegisterProbeServiceServer(server, grpcProbe{handler: probe})
		stub := probev1.NewProbeServiceClient(dial(t, server))
		for _, options := range [][]grpc.CallOption{nil, {grpc.UseCompressor(grpcgzip.Name)}} {
			if _, err := stub.Unary(t.Context(), request, options...); status.Code(err) != c.want {
				t.Errorf("grpc-go, %s, gzip %t: got %v, want %v", c.name, options != nil, err, c.want)
			}
		}
	}
}
