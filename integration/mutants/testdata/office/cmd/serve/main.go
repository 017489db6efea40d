// Serve builds the policy and an account.
package main

import (
	"encoding/json"
	"os"

	"example.com/mutants/app"
	"example.com/mutants/authz"
	"example.com/mutants/plans"
	"example.com/mutants/rules"
)

func account(role string, token []byte) (*app.User, error) {
	u := &app.User{Admin: role == "admin", Banned: role == "banned"}
	return u, json.Unmarshal(token, &u.Token)
}

func main() {
	policy := &rules.DocPolicy{Limit: 5, Payer: plans.NewLedger()}
	if _, err := authz.New(authz.Policies{DocPolicy: policy}); err != nil {
		os.Exit(1)
	}
	_, _ = account(os.Args[1], []byte(os.Args[2]))
}
