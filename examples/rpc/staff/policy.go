package staff

import (
	"github.com/waaseyaa/accessgen/examples/rpc/staffv1"
	"github.com/waaseyaa/accessgen/runtime/access"
)

// EmployeePolicy decides on a struct of the application's own.
//
//waaseyaa:policy
type EmployeePolicy struct{}

// View lets anyone see a listed employee.
func (EmployeePolicy) View(a access.Account, e *Employee) bool { return e.Listed || isTrusted(a, e.ID) }

// FieldAccess keeps the private fields to the employee and to payroll.
func (EmployeePolicy) FieldAccess(a access.Account, _ access.FieldOperation, e *Employee, field string) access.Result {
	private := field == "salary" || field == "phone" || field == "street"
	return access.ForbiddenIf(private && !isTrusted(a, e.ID), "the field is private")
}

// TeamPolicy decides on a struct that protoc-gen-go wrote.
//
//waaseyaa:policy
type TeamPolicy struct{}

// View lets anyone see a team that has a lead.
func (TeamPolicy) View(a access.Account, t *staffv1.Team) bool {
	return t.GetLeadId() != 0 || a.HasPermission(Payroll)
}

// Update lets anyone who is signed in change a team.
func (TeamPolicy) Update(a access.Account, _ *staffv1.Team) bool { return a.IsAuthenticated() }

// FieldAccess keeps the funding and the lead to that lead and to payroll. A oneof is one field, under its Go name.
func (TeamPolicy) FieldAccess(a access.Account, _ access.FieldOperation, t *staffv1.Team, field string) access.Result {
	private := field == "Funding" || field == "lead_id"
	return access.ForbiddenIf(private && !isTrusted(a, t.GetLeadId()), "the field is private")
}

func isTrusted(a access.Account, owner int64) bool {
	return access.Owns(a, access.IntID(owner)) || a.HasPermission(Payroll)
}
