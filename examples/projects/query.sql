-- name: ListUsers :many
SELECT * FROM users ORDER BY id;

-- name: GetUserByName :one
SELECT * FROM users WHERE name = $1;

-- name: GetUserByToken :one
SELECT users.* FROM users JOIN tokens ON tokens.user_id = users.id WHERE tokens.hash = $1;

-- name: CreateToken :exec
INSERT INTO tokens (hash, user_id) VALUES ($1, $2);

-- name: GetProject :one
SELECT * FROM projects WHERE id = $1;

-- name: ListAllowedProjects :many
SELECT * FROM projects WHERE /* accessgen:projects */ FALSE ORDER BY id;

-- name: GetMembership :one
SELECT * FROM memberships WHERE project_id = $1 AND user_id = $2;

-- name: GetTask :one
SELECT * FROM tasks WHERE id = $1;

-- name: ListTasks :many
SELECT * FROM tasks ORDER BY id;

-- name: ListAllowedTasks :many
SELECT * FROM tasks WHERE /* accessgen:tasks */ FALSE ORDER BY id;

-- name: FinishTask :one
UPDATE tasks SET done = TRUE WHERE id = $1 RETURNING *;
