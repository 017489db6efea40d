package rpc_test

import (
	"context"
	"net/http"
	"strings"
	"testing"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/health"
	"google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/types/known/anypb"

	"github.com/waaseyaa/accessgen/adapters/rpcauth"
	"github.com/waaseyaa/accessgen/examples/rpc/internal/probev1"
	"github.com/waaseyaa/accessgen/examples/rpc/internal/probev1/probev1connect"
	"github.com/waaseyaa/accessgen/runtime/routing"
)

func TestStartUpReportsEachMistake(t *testing.T) {
	unary := func(r routing.Requirements) func(*fixture) {
		return func(f *fixture) { f.config.Methods[prefix+"Unary"] = r }
	}
	load := func(*http.Request) (any, error) { return nil, routing.ErrNotFound }
	for want, mistake := range map[string]func(*fixture){
		"set Config.Authenticate":          func(f *fixture) { f.config.Authenticate = nil },
		"/BidiStream has no requirements":  func(f *fixture) { delete(f.config.Methods, prefix+"BidiStream") },
		"/Unary requires nothing":          unary(routing.Requirements{}),
		"/Unary has a Load":                unary(routing.Requirements{Ability: "view", Load: load}),
		"/Unary has a Subject":             unary(routing.Requirements{Public: true, Subject: "team"}),
		"Employee.phone maps to nothing":   func(f *fixture) { delete(f.employee, "phone") },
		"Address.street maps to nothing":   func(f *fixture) { delete(f.address, "street") },
		"has no field displayName":         func(f *fixture) { f.employee["displayName"] = "name" },
		`"budget", which is no readable`:   func(f *fixture) { f.team["budget"] = "budget" },
		`"password", which is no readable`: func(f *fixture) { f.employee["email"] = "password" },
		"is sent outside any entity":       func(f *fixture) { f.root["number"] = "salary" },
		"/Gone is not a method": func(f *fixture) {
			f.config.Methods[prefix+"Gone"] = routing.Requirements{Public: true}
		},
		"Any cannot have an entry": func(f *fixture) {
			f.config.Messages = []rpcauth.Message{rpcauth.Part[*anypb.Any](rpcauth.Fields{"value": rpcauth.Never})}
		},
		"Reply has two entries": func(f *fixture) { f.config.Messages = []rpcauth.Message{rpcauth.Part[*reply](nil)} },
	} {
		f := newFixture()
		mistake(f)
		guard, err := f.guard()
		if err == nil {
			probev1connect.NewProbeServiceHandler(connectProbe{}, guard.ConnectOption())
			err = guard.VerifyConnect(service)
		}
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("got %v; want one error, with %q", err, want)
		}
	}
}

func TestVerifyReportsAnUnknownService(t *testing.T) {
	err := must(newFixture().guard()).VerifyConnect(service, "probe.v1.Reply")
	if err == nil || !strings.HasPrefix(err.Error(), "probe.v1.Reply is not a known service") {
		t.Errorf("got %v", err)
	}
}

func TestVerifyConnectReportsAHandlerWithoutTheGuard(t *testing.T) {
	guard, another := must(newFixture().guard()), must(newFixture().guard())
	_ = guard.ConnectOption() // Making the option is not enough.
	probev1connect.NewProbeServiceHandler(connectProbe{}, another.ConnectOption())
	err := guard.VerifyConnect(service)
	for method := range replyCounts {
		if want := prefix + method + " is not guarded"; err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v; want %q", err, want)
		}
	}
	if err := another.VerifyConnect(service); err != nil {
		t.Error(err)
	}
}

func TestVerifyGRPCReportsAServerWithoutTheGuard(t *testing.T) {
	guard, another := must(newFixture().guard()), must(newFixture().guard())
	defer guard.NewGRPCServer().Stop() // Guarding some other server is not enough.
	for _, server := range []*grpc.Server{grpc.NewServer(), another.NewGRPCServer()} {
		t.Cleanup(server.Stop)
		probev1.RegisterProbeServiceServer(server, grpcProbe{})
		if err := guard.VerifyGRPC(server); err == nil || !strings.Contains(err.Error(), "is not guarded") {
			t.Errorf("got %v", err)
		}
	}
}

// An interceptor that answers by itself, as a cache does, must not get around the guard.
func TestAChainedInterceptorRunsInsideTheGuard(t *testing.T) {
	cache := func(context.Context, any, *grpc.UnaryServerInfo, grpc.UnaryHandler) (any, error) {
		return &reply{}, nil
	}
	f := newFixture()
	f.require(routing.Requirements{Authenticated: true})
	server := must(f.guard()).NewGRPCServer(grpc.ChainUnaryInterceptor(cache))
	probev1.RegisterProbeServiceServer(server, grpcProbe{})
	stub := probev1.NewProbeServiceClient(dial(t, server))
	for token, want := range map[string]codes.Code{"guest": codes.Unauthenticated, "ada": codes.OK} {
		_, err := stub.Unary(metadata.AppendToOutgoingContext(t.Context(), "authorization", token), &empty{})
		if status.Code(err) != want {
			t.Errorf("%s: got %v; want %v", token, err, want)
		}
	}
}

func TestALibrarysServiceNeedsEntriesToo(t *testing.T) {
	f := newFixture()
	start := func() (*grpc.Server, error) {
		guard := must(f.guard())
		server := guard.NewGRPCServer()
		t.Cleanup(server.Stop)
		probev1.RegisterProbeServiceServer(server, grpcProbe{})
		grpc_health_v1.RegisterHealthServer(server, health.NewServer())
		return server, guard.VerifyGRPC(server)
	}
	_, err := start()
	for _, want := range []string{"Health/Check has no requirements", "HealthCheckResponse has no entry"} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v; want %q", err, want)
		}
	}

	f.config.OpenPackages = append(f.config.OpenPackages, "grpc.health.v1")
	for _, method := range []string{"Check", "List", "Watch"} {
		f.config.Methods["/grpc.health.v1.Health/"+method] = routing.Requirements{Public: true}
	}
	got, err := grpc_health_v1.NewHealthClient(dial(t, must(start()))).Check(t.Context(), nil)
	if err != nil || got.GetStatus() != grpc_health_v1.HealthCheckResponse_SERVING {
		t.Errorf("got %v, %v; want SERVING", got, err)
	}
}
