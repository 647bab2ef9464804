package sessionmgr

import (
	"io"
	"time"

	"github.com/tenure-oidc/tenure/internal/store/filedb"
)

// A Database is a Store in one file, such as the setting database names.
type Database interface {
	Store
	io.Closer
}

// OpenDatabase opens the database file at path, or creates it. One process at a
// time can hold the file, so this fails while a provider runs on it. To use a
// Manager beside a provider, embed that provider: see package tenure.
func OpenDatabase(path string) (Database, error) {
	db, err := filedb.Open(path, time.Now)
	if err != nil {
		return nil, err
	}
	return db, nil
}
