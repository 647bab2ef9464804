// Package embed_test builds a module of its own around the provider, as an outsider would.
package embed_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

func TestAnotherModuleEmbedsTheProvider(t *testing.T) {
	if testing.Short() {
		t.Skip("it links a program")
	}
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	root, err := filepath.Abs("../..")
	check(err)
	dir := t.TempDir()
	check(os.CopyFS(dir, os.DirFS("testdata/host")))
	// The module starts from our requirements, so that nothing has to be looked up.
	for _, name := range []string{"go.mod", "go.sum"} {
		text, err := os.ReadFile(filepath.Join(root, name))
		check(err)
		check(os.WriteFile(filepath.Join(dir, name), text, 0o600))
	}
	run := func(args ...string) string {
		t.Helper()
		cmd := exec.CommandContext(t.Context(), testenv.Require(t, "go"), args...)
		cmd.Dir = dir
		out, err := cmd.CombinedOutput()
		if err != nil {
			t.Fatalf("go %s: %v\n%s", strings.Join(args, " "), err, out)
		}
		return string(out)
	}
	const module = "github.com/tenure-oidc/tenure"
	run("mod", "edit", "-module=example.com/host", "-require="+module+"@v0.0.0", "-replace="+module+"="+root)

	const want = `signed in as diana
renewed as diana
grants: 1
userinfo before the revocation: ok
userinfo after it: 401 Unauthorized
`
	if got := run("run", "."); !strings.HasSuffix(got, want) {
		t.Errorf("got:\n%s\nwant:\n%s", got, want)
	}
}
