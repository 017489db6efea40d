package fitting

import (
	"xorm.io/xorm"

	"github.com/waaseyaa/accessgen/runtime/query"
)

func xormWhere(session *xorm.Session, dialect query.Dialect, cond query.Cond) *xorm.Session {
	where, args := cond.SQL(dialect, query.Table("docs"), query.QuestionMarks())
	return session.And(where, args...)
}
