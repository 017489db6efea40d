package guard

// This file holds one service twice: under the guard, and with the same rules written by hand.

import (
	"context"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/waaseyaa/accessgen/bench/guard/internal/tracker"
	"github.com/waaseyaa/accessgen/runtime/access"
)

const pageSize = 50

type service interface {
	// page returns the first issues of a project that the user may view.
	page(ctx context.Context, u *tracker.User, project int64) ([]tracker.Issue, error)
	// rename sets an issue's title. It fails with gorm.ErrRecordNotFound or access.ErrDenied if the user may not.
	rename(ctx context.Context, u *tracker.User, id int64, title string) error
}

// guarded has a database that uses gormauth.
type guarded struct{ db *gorm.DB }

func (s guarded) page(ctx context.Context, u *tracker.User, project int64) (issues []tracker.Issue, err error) {
	db := s.db.WithContext(access.WithAccount(ctx, u))
	err = db.Where("project_id = ?", project).Order("id").Limit(pageSize).Find(&issues).Error
	return issues, err
}

func (s guarded) rename(ctx context.Context, u *tracker.User, id int64, title string) error {
	done := s.db.WithContext(access.WithAccount(ctx, u)).Model(&tracker.Issue{ID: id}).Update("title", title)
	if done.Error == nil && done.RowsAffected == 0 {
		return gorm.ErrRecordNotFound
	}
	return done.Error
}

// byHand has a plain database. It is written with care: it loads only the user's own memberships.
type byHand struct{ db *gorm.DB }

func visibleTo(u *tracker.User) func(*gorm.DB) *gorm.DB {
	return func(db *gorm.DB) *gorm.DB {
		return db.Where(`EXISTS (SELECT 1 FROM projects p JOIN memberships m ON m.organisation_id = p.organisation_id
			WHERE p.id = issues.project_id AND m.user_id = ? AND m.deleted_at IS NULL
			AND (m.role IN ('owner', 'member') OR m.role = 'viewer' AND NOT p.private)
			AND (m.role = 'owner' OR NOT issues.confidential OR issues.author_id = ?))`, u.ID, u.ID)
	}
}

func (s byHand) page(ctx context.Context, u *tracker.User, project int64) (issues []tracker.Issue, err error) {
	db := s.db.WithContext(ctx).Scopes(visibleTo(u))
	err = db.Where("project_id = ?", project).Order("id").Limit(pageSize).Find(&issues).Error
	return issues, err
}

func (s byHand) rename(ctx context.Context, u *tracker.User, id int64, title string) error {
	return s.db.WithContext(ctx).Transaction(func(tx *gorm.DB) error {
		own := func(db *gorm.DB) *gorm.DB {
			return db.Where("user_id = ?", u.ID).Clauses(clause.Locking{Strength: clause.LockingStrengthShare})
		}
		var issue tracker.Issue
		err := tx.Scopes(visibleTo(u)).Clauses(clause.Locking{Strength: clause.LockingStrengthUpdate}).
			Preload("Project.Organisation.Memberships", own).Take(&issue, id).Error
		if err != nil {
			return err
		}
		if !new(tracker.IssuePolicy).Update(u, &issue) {
			return access.ErrDenied
		}
		return tx.Model(&tracker.Issue{ID: id}).Update("title", title).Error
	})
}
