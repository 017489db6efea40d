// Package large holds only benchmarks, which measure accessgen on large generated applications.
package large
