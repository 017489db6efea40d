package rpc_test

import (
	"context"
	"errors"
	"log/slog"
	"net/http"
	"strings"
	"sync"
	"testing"

	"connectrpc.com/connect"

	"github.com/waaseyaa/accessgen/adapters/rpcauth"
	"github.com/waaseyaa/accessgen/examples/rpc/authz"
	"github.com/waaseyaa/accessgen/examples/rpc/staff"
	"github.com/waaseyaa/accessgen/examples/rpc/staffv1"
	"github.com/waaseyaa/accessgen/runtime/access"
	"github.com/waaseyaa/accessgen/runtime/accesstest"
	"github.com/waaseyaa/accessgen/runtime/routing"
)

const (
	service = "probe.v1.ProbeService"
	prefix  = "/" + service + "/"
)

var internalError = outcome{connect.CodeInternal, "internal error"}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func authenticate(_ context.Context, header http.Header) (access.Account, error) {
	switch header.Get("Authorization") {
	case "guest", "":
		return nil, nil
	case "ada":
		return accesstest.Account(1), nil
	case "bob":
		return accesstest.Account(2), nil
	case "payroll":
		return accesstest.Account(3, staff.Payroll), nil
	case "outage":
		return nil, errors.New("the secret store is down")
	default:
		return nil, access.ErrUnauthenticated
	}
}

// findEmployee knows every id but 404 and 500.
func findEmployee(_ context.Context, m *staffv1.Employee) (*staff.Employee, error) {
	switch m.GetId() {
	case 404:
		return nil, nil
	case 500:
		return nil, connect.NewError(connect.CodeNotFound, errors.New("the secret store is down"))
	default:
		return &staff.Employee{ID: m.GetId()}, nil
	}
}

// fixture starts as a complete configuration with public methods. A test changes it, and then calls serve.
type fixture struct {
	az                            *authz.Access
	config                        rpcauth.Config
	employee, address, team, root rpcauth.Fields
	log                           logBuffer
}

func newFixture() *fixture {
	const open = rpcauth.Open
	f := &fixture{
		az: must(authz.New(authz.Policies{})),
		employee: rpcauth.Fields{
			"id": "id", "display_name": "name", "salary": "salary", "email": "email", "phone": "phone", "home": open,
		},
		address: rpcauth.Fields{"city": "city", "street": "street"},
		team: rpcauth.Fields{
			"id": "id", "lead_id": "lead_id", "name": "name", "members": "members",
			"budget": authz.FieldTeamFunding, "sponsor": authz.FieldTeamFunding,
		},
		root: rpcauth.Fields{
			"one": open, "list": open, "by_name": open, "chosen": open, "number": open, "inner": open,
			"packed": open, "time": open, "team": open, "tags": open, "blobs": open, "debug": rpcauth.Never,
		},
	}
	f.config = rpcauth.Config{Authenticate: authenticate, Logger: slog.New(slog.NewTextHandler(&f.log, nil))}
	f.require(routing.Requirements{Public: true})
	return f
}

func (f *fixture) require(requirements routing.Requirements) {
	f.config.Methods = rpcauth.Methods{}
	for method := range replyCounts {
		f.config.Methods[prefix+method] = requirements
	}
}

func (f *fixture) guard() (*rpcauth.Guard, error) {
	config := f.config
	config.Messages = append([]rpcauth.Message{
		rpcauth.Entity(findEmployee, f.employee),
		rpcauth.Entity(rpcauth.Self[*staffv1.Team], f.team),
		rpcauth.Part[*staffv1.Address](f.address),
		rpcauth.Part[*reply](f.root),
	}, config.Messages...)
	return rpcauth.New(f.az, config)
}

// probe is one method of one library's server.
type probe struct {
	*fixture
	t               *testing.T
	library, method string
}

// serve starts the server, without verifying it, and returns a function that calls the method with a token.
func (p probe) serve(h handler) func(token string) ([]*reply, outcome) {
	client := libraries[p.library](p.t, must(p.guard()), h)
	return func(token string) ([]*reply, outcome) { return client(p.t.Context(), p.method, token) }
}

func (p probe) wantLog(text string) {
	p.t.Helper()
	if log := p.log.String(); !strings.Contains(log, text) || !strings.Contains(log, prefix+p.method) {
		p.t.Errorf("the log should have the method and %q:\n%s", text, log)
	}
}

// everyCall runs a test for each kind of call in each library.
func everyCall(t *testing.T, name string, test func(*testing.T, probe)) {
	for library := range libraries {
		for method := range replyCounts {
			t.Run(name+"/"+library+"/"+method, func(t *testing.T) { test(t, probe{newFixture(), t, library, method}) })
		}
	}
}

func replyWith(r *reply) handler { return func(context.Context) (*reply, error) { return r, nil } }

type logBuffer struct {
	mutex sync.Mutex
	text  strings.Builder
}

func (b *logBuffer) Write(line []byte) (int, error) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.text.Write(line)
}

func (b *logBuffer) String() string {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.text.String()
}

// failingPolicy fails every question with its cause.
type failingPolicy struct{ cause error }

func (failingPolicy) AppliesTo(string) bool { return true }

func (p failingPolicy) Access(context.Context, access.Account, access.Operation, access.Entity) access.Result {
	return access.Failed(p.cause)
}

func (p failingPolicy) CreateAccess(context.Context, access.Account, string, string) access.Result {
	return access.Failed(p.cause)
}

func (p failingPolicy) FieldAccess(
	context.Context, access.Account, access.FieldOperation, access.Entity, string,
) access.Result {
	return access.Failed(p.cause)
}
