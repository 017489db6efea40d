// Package gormauth guards a GORM database with the policies of a generated package.
package gormauth
