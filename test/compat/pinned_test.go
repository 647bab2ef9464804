package compat

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"testing"
)

// pinned has the SHA-256 of each fixture. A line is added once, and never changes:
// a fixture that was recorded again would show only that today's code reads itself.
var pinned = map[string]string{
	"v1/export.jsonl": "78630ebddc0bbbcb6475896ef5a3c0b9f3fb6caaa602b5baa395a40af36cbeb8",
	"v1/issued.json":  "57e9ec16efb7862bc28e54ed01bbb51cf7d3f5391eacec7d8ec67bda9ea78e29",
	"v1/redis.json":   "54d506b9dd6c96de257a0b29e7c290a902664d8b6d368383bbca71528fadc45b",

	"file1/issued.json":  "994959506c93d7c86a64078b914807d7246d1f8e31576ef3b9668f19986337e7",
	"file1/tenure.db.gz": "4283b75d876c1d3715c58935a7fc950f6e5f9e05fd8ede85086d6a5650a12b3b",
	"file1/witness":      "03baf0581f971261bd03e4cf67f95fa8720f4a5a702c0eb43e908ee76b281441",
}

func TestFixturesAreAsTheyWereRecorded(t *testing.T) {
	for name, want := range pinned {
		data, err := os.ReadFile(filepath.Join("testdata", name))
		must(t, err)
		if fmt.Sprintf("%x", sha256.Sum256(data)) != want {
			t.Errorf("testdata/%s has changed: restore it, and make the code read it", name)
		}
	}
	names, err := fs.Glob(os.DirFS("testdata"), "*/*")
	must(t, err)
	for _, name := range names {
		if pinned[name] == "" {
			t.Errorf("testdata/%s is not pinned", name)
		}
	}
}

func TestRecorderRefusesADirectoryThatExists(t *testing.T) {
	if err := claim("testdata/v1"); !errors.Is(err, fs.ErrExist) {
		t.Errorf("got %v, want a refusal", err)
	}
	must(t, claim(filepath.Join(t.TempDir(), "v2")))
}
