// Package random holds list queries to the policies. Its test writes a module of random policies,
// generates from it, and compares the rows that each database selects with Handler.Check on every row.
//
//	go test ./random -seed 7 -types 100 -keep DIR
package random
