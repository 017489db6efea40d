# The queries are plain enough for SQLite too, whose driver takes $1.
version: "2"
sql:
  - engine: postgresql
    schema: schema.sql
    queries: query.sql
    gen:
      go:
        package: db
        out: db
        emit_empty_slices: true
