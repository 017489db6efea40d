CREATE TABLE users (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE);
CREATE TABLE projects (id INTEGER PRIMARY KEY, name TEXT NOT NULL);
CREATE TABLE memberships (
  id INTEGER PRIMARY KEY,
  project_id INTEGER NOT NULL REFERENCES projects,
  user_id INTEGER NOT NULL REFERENCES users,
  role TEXT NOT NULL
);
CREATE TABLE issues (
  id INTEGER PRIMARY KEY,
  project_id INTEGER NOT NULL REFERENCES projects,
  author_id INTEGER NOT NULL REFERENCES users,
  title TEXT NOT NULL,
  priority TEXT NOT NULL -- The guide finds the mistake in this line.
);

INSERT INTO users VALUES (1, 'owner'), (2, 'member'), (3, 'outsider');
INSERT INTO projects VALUES (1, 'Website'), (2, 'Warehouse');
INSERT INTO memberships VALUES (1, 1, 1, 'owner'), (2, 1, 2, 'member'), (3, 2, 3, 'owner');
INSERT INTO issues VALUES (1, 1, 2, 'Fix the footer', 2), (2, 1, 1, 'Renew the domain', 0), (3, 2, 3, 'Count the stock', 0);
