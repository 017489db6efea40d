// Package api runs one suite against the JSON:API controller, over HTTP, on the memory store, SQLite
// and PostgreSQL.
package api
