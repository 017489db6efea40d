// Package integration tests accessgen with third-party libraries. It is a module of its own, so that
// they stay out of the go.mod of accessgen and of its users.
package integration
