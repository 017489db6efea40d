// Package chains tests gormauth as a database tests row security. It draws seeded chains of GORM calls, and runs each
// twice: under the guard, and on an unguarded copy that holds only what the account may see, with hidden fields zero.
//
// A read must give the same on both. A write is first run on the copy, and each row that it wrote there is judged by
// CheckWrite or delete, on rows whose relations are linked in memory. The guard must then make just those changes, or
// refuse and make none.
//
// To try more worlds, or other ones:
//
//	go test ./guard/chains -worlds 50 -seed 1000
package chains
