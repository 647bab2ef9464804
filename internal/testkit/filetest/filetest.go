// Package filetest opens database files for tests.
package filetest

import (
	"path/filepath"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/store/filedb"
)

// Path returns a place for a database file, in a folder of its own.
func Path(t testing.TB) string { return filepath.Join(t.TempDir(), "tenure.db") }

// Open opens a database file until the test ends.
func Open(t testing.TB, path string) *filedb.Store {
	t.Helper()
	s, err := filedb.Open(path, time.Now)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = s.Close() }) // The test may have closed it.
	return s
}
