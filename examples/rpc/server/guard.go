package server

import (
	"context"

	"github.com/waaseyaa/accessgen/adapters/rpcauth"
	"github.com/waaseyaa/accessgen/examples/rpc/authz"
	"github.com/waaseyaa/accessgen/examples/rpc/staff"
	"github.com/waaseyaa/accessgen/examples/rpc/staffv1"
)

// NewGuard says who may call each method, and which policy field stands behind each protobuf field.
func NewGuard(s *Service, authenticate rpcauth.Authenticator) (*rpcauth.Guard, error) {
	findEmployee := func(_ context.Context, m *staffv1.Employee) (*staff.Employee, error) { return s.find(m.GetId()) }
	return rpcauth.New(s.Access, rpcauth.Config{
		Authenticate: authenticate,
		Methods: rpcauth.Methods{
			"/staff.v1.StaffService/GetEmployee":   {Public: true},
			"/staff.v1.StaffService/ListEmployees": {Authenticated: true},
		},
		Messages: []rpcauth.Message{
			rpcauth.Entity(findEmployee, rpcauth.Fields{
				"id":           authz.FieldEmployeeID,
				"display_name": authz.FieldEmployeeName,
				"salary":       authz.FieldEmployeeSalary,
				"email":        authz.FieldEmployeeEmail, // email and phone are a oneof
				"phone":        authz.FieldEmployeePhone,
				"home":         rpcauth.Open, // an Address
			}),
			rpcauth.Part[*staffv1.Address](rpcauth.Fields{
				"city":   authz.FieldEmployeeCity,
				"street": authz.FieldEmployeeStreet,
			}),
			rpcauth.Part[*staffv1.ListEmployeesResponse](rpcauth.Fields{"employee": rpcauth.Open}),
		},
	})
}
