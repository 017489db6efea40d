// Package guard holds only a benchmark, of a GORM service under gormauth beside the same service with scopes and
// checks written by hand.
package guard

//go:generate go tool accessgen generate --out internal/authz ./...
