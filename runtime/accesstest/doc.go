// Package accesstest helps an application test its policies.
package accesstest
