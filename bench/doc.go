// Package bench measures accessgen. docs/performance.md has the method and the figures.
package bench

//go:generate go tool accessgen generate
