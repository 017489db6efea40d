// Package lookups holds the lists of rules that ask a store to their decisions, on each database. The application is in
// testdata, and its store is real SQL.
package lookups
