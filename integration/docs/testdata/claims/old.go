package claims

import "context"

// Store is what the old check asks.
type Store interface{ Ping(context.Context) error }

func oldCanView(_ context.Context, _ Store, u *User, d *Doc) (bool, error) {
	return u.Tenant == d.Tenant, nil
}

//include docs/proofs.md func OldAllows
