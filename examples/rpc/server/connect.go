package server

import (
	"net/http"

	"github.com/waaseyaa/accessgen/adapters/rpcauth"
	"github.com/waaseyaa/accessgen/examples/rpc/staffv1/staffv1connect"
)

// NewConnect returns the handler of a Connect server.
func NewConnect(s *Service, guard *rpcauth.Guard) (http.Handler, error) {
	mux := http.NewServeMux()
	mux.Handle(staffv1connect.NewStaffServiceHandler(connectService{s}, guard.ConnectOption()))
	return mux, guard.VerifyConnect(staffv1connect.StaffServiceName)
}
