// Package races tests gormauth under concurrent writers, and across a crash of the database. No write may pass on a row
// or a membership that has since changed, and none that passed may be lost.
//
// Each interleaving is fixed by a transaction that the test holds open. A pause only gives a statement time to reach
// the lock that it should wait for: on a slow machine a test may show less, but it does not fail.
package races
