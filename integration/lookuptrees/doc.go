// Package lookuptrees tests rules that climb a tree by asking a store. Their lists must agree with their decisions on
// seeded forests, in which some parents are gone and some form rings.
package lookuptrees
