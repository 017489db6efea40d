// Package rpc shows accessgen behind Connect and grpc-go. adapters/rpcauth/README.md is its manual.
//
// The package server shows the use of adapters/rpcauth. The tests here call real servers of both libraries.
package rpc

//go:generate go run ./internal/protogen staffv1/staff.proto internal/probev1/probe.proto
//go:generate go tool accessgen generate --out authz ./...
