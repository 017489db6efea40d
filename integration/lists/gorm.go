package lists

import (
	"gorm.io/gorm"

	"github.com/waaseyaa/accessgen/integration/lists/internal/wiki"
	"github.com/waaseyaa/accessgen/runtime/query"
)

func docsIn(db *gorm.DB, project string, cond query.Cond) (docs []wiki.Doc, err error) {
	where, args := cond.SQL(query.Postgres, query.Table("docs"), query.QuestionMarks())
	err = db.Joins("JOIN projects p ON p.id = docs.project_id").
		Where("p.name = ?", project).Where(where, args...).Order("docs.id").Find(&docs).Error
	return docs, err
}
