package server

import (
	"google.golang.org/grpc"

	"github.com/waaseyaa/accessgen/adapters/rpcauth"
	"github.com/waaseyaa/accessgen/examples/rpc/staffv1"
)

// NewGRPC returns a grpc-go server.
func NewGRPC(s *Service, guard *rpcauth.Guard) (*grpc.Server, error) {
	server := guard.NewGRPCServer()
	staffv1.RegisterStaffServiceServer(server, grpcService{Service: s})
	return server, guard.VerifyGRPC(server)
}
