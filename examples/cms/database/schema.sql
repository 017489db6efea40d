-- {{id}} stands for the database's own spelling of a key that numbers itself and is never reused.

CREATE TABLE users (
    id            {{id}},
    name          TEXT NOT NULL UNIQUE,
    role          TEXT NOT NULL,
    blocked       BOOLEAN NOT NULL DEFAULT FALSE,
    password_hash TEXT NOT NULL
);

CREATE TABLE nodes (
    id              {{id}},
    title           TEXT NOT NULL,
    body            TEXT NOT NULL,
    bundle          TEXT NOT NULL,
    author_id       BIGINT NOT NULL REFERENCES users (id),
    status          BOOLEAN NOT NULL,
    editorial_notes TEXT NOT NULL
);
CREATE INDEX nodes_author ON nodes (author_id);

CREATE TABLE sessions (
    token_hash    TEXT PRIMARY KEY,
    user_id       BIGINT NOT NULL REFERENCES users (id) ON DELETE CASCADE,
    password_hash TEXT NOT NULL, -- The user's when they signed in.
    expires       BIGINT NOT NULL
);
CREATE INDEX sessions_expires ON sessions (expires);

CREATE TABLE secrets (
    name  TEXT PRIMARY KEY,
    value TEXT NOT NULL
);
