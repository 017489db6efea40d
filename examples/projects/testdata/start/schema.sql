CREATE TABLE IF NOT EXISTS users (
  id   BIGINT PRIMARY KEY,
  name TEXT NOT NULL UNIQUE
);

CREATE TABLE IF NOT EXISTS tokens (
  hash    TEXT PRIMARY KEY,
  user_id BIGINT NOT NULL REFERENCES users (id)
);

CREATE TABLE IF NOT EXISTS projects (
  id        BIGINT PRIMARY KEY,
  parent_id BIGINT REFERENCES projects (id),
  name      TEXT NOT NULL
);
CREATE INDEX IF NOT EXISTS projects_parent ON projects (parent_id);

CREATE TABLE IF NOT EXISTS memberships (
  project_id BIGINT NOT NULL REFERENCES projects (id),
  user_id    BIGINT NOT NULL REFERENCES users (id),
  role       TEXT NOT NULL CHECK (role IN ('viewer', 'editor')),
  PRIMARY KEY (project_id, user_id)
);
CREATE INDEX IF NOT EXISTS memberships_user ON memberships (user_id);

CREATE TABLE IF NOT EXISTS tasks (
  id          BIGINT PRIMARY KEY,
  project_id  BIGINT NOT NULL REFERENCES projects (id),
  assignee_id BIGINT NOT NULL REFERENCES users (id),
  title       TEXT NOT NULL,
  private     BOOLEAN NOT NULL DEFAULT FALSE,
  done        BOOLEAN NOT NULL DEFAULT FALSE
);
CREATE INDEX IF NOT EXISTS tasks_project ON tasks (project_id);
