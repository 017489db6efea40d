// Package schema runs a generated CheckSchema and CheckListSchema on real databases.
package schema
