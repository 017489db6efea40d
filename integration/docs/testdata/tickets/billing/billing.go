package billing

import (
	"database/sql"

	"github.com/waaseyaa/accessgen/runtime/access"
)

//waaseyaa:accesspolicy entity=ticket
type Quota struct{ DB *sql.DB }

func (*Quota) CreateAccess(access.Account, string, string) access.Result { return access.Neutral() }
