// Package mutants holds diff and prove to compiled Go. Its test commits a module of random policies, then
// mutates or refactors each of them. Both revisions are compiled, and run on a small universe of accounts and
// rows. Every example that the tool prints must behave as printed, and nothing that it calls unchanged,
// narrower or proved may have a counterexample. Claims about writes, and escalations, are held to CheckWrite in the
// same way.
//
//	go test ./mutants -v -seed 7 -types 400 -keep DIR
package mutants
