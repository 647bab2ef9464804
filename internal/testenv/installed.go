package testenv

import (
	"os"
	"testing"
)

// RequireInstalled is Require for a file that an install script provides.
func RequireInstalled(t testing.TB, path, script string) string {
	t.Helper()
	if _, err := os.Stat(path); err == nil {
		return path
	}
	if InCI() {
		t.Fatalf("%s is needed when CI is set: run %s", path, script)
	}
	t.Skipf("%s is missing: run %s", path, script)
	return ""
}
