// Package narrow tests that a load for one account gives the decisions that a full load gives.
package narrow
