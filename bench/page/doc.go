// Package page holds only a benchmark, of serializing one page of JSON:API.
package page

//go:generate go tool accessgen generate --out internal/authz ./...
