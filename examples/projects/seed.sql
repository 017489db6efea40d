INSERT INTO users (id, name) VALUES (1, 'editor'), (2, 'viewer'), (3, 'outsider');

INSERT INTO projects (id, parent_id, name) VALUES (1, NULL, 'Company'), (2, 1, 'Website'), (3, 2, 'Blog'), (4, NULL, 'Shop');

INSERT INTO memberships (project_id, user_id, role) VALUES (1, 1, 'editor'), (2, 2, 'viewer'), (4, 3, 'editor');

INSERT INTO tasks (id, project_id, assignee_id, title, private) VALUES
  (1, 1, 1, 'Plan the year', FALSE),
  (2, 3, 2, 'Write a post', FALSE),
  (3, 3, 1, 'Pay the writers', TRUE),
  (4, 4, 3, 'Count the stock', FALSE);
