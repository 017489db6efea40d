package main

import (
	"encoding/json"
	"net/http"

	"example.com/issues/model"
)

func (s *server) listIssues(r *http.Request) (any, error) {
	issues := []model.Issue{}
	err := s.db.WithContext(r.Context()).Order("id").Find(&issues).Error
	return issues, err
}

func (s *server) findIssue(r *http.Request) (*model.Issue, error) {
	var issue model.Issue
	err := s.db.WithContext(r.Context()).Take(&issue, "id = ?", r.PathValue("id")).Error
	return &issue, err
}

func (s *server) showIssue(r *http.Request) (any, error) {
	return s.findIssue(r)
}

func (s *server) updateIssue(r *http.Request) (any, error) {
	issue, err := s.findIssue(r)
	if err != nil {
		return nil, err
	}
	if err := decodeIssue(r, issue); err != nil {
		return nil, err
	}
	return issue, s.db.WithContext(r.Context()).Save(issue).Error
}

// decodeIssue sets the fields that a client may send.
func decodeIssue(r *http.Request, issue *model.Issue) error {
	input := struct {
		Title    *string
		Priority *int64
	}{&issue.Title, &issue.Priority}
	if json.NewDecoder(r.Body).Decode(&input) != nil {
		return errMalformed
	}
	return nil
}
