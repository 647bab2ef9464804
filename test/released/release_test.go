package released

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

// today is the root of the tree under test.
var today, _ = filepath.Abs("../..")

// A release is the source of a released commit. It stays in the user's cache
// directory, because Go's build cache only knows it again at the same path.
type release struct{ dir string }

func eachRelease(t *testing.T, test func(*testing.T, release)) {
	t.Parallel()
	testenv.Slow(t, "builds the released commits")
	list, err := os.ReadFile("commits.txt")
	must(t, err)
	found := false
	for line := range strings.Lines(string(list)) {
		if commit := strings.TrimSpace(line); commit != "" && commit[0] != '#' {
			found = true
			t.Run(fmt.Sprintf("%.7s", commit), func(t *testing.T) { test(t, checkOut(t, commit)) })
		}
	}
	if !found {
		t.Fatal("commits.txt names no commit")
	}
}

func checkOut(t *testing.T, commit string) release {
	t.Helper()
	git, tar := testenv.Require(t, "git"), testenv.Require(t, "tar")
	if _, err := run(today, git, "cat-file", "-e", commit+"^{commit}"); err != nil {
		testenv.Lack(t, "the git history lacks the released commit "+commit+": use a full clone, or run git fetch --unshallow")
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		cache, err = testenv.SharedDir()
	}
	must(t, err)
	r := release{filepath.Join(cache, "tenure", "releases", commit)}
	once(t, r.dir, func() error {
		if _, err := os.Stat(r.dir); err == nil {
			return nil
		}
		// The directory appears whole or not at all.
		partial := fmt.Sprint(r.dir, ".", os.Getpid())
		defer os.RemoveAll(partial)
		if err := os.MkdirAll(partial, 0o700); err != nil {
			return err
		}
		archive := filepath.Join(partial, "source.tar")
		if _, err := run(today, git, "archive", "--output", archive, commit); err != nil {
			return err
		}
		if _, err := run(partial, tar, "-xf", archive); err != nil {
			return err
		}
		if err := os.Rename(partial, r.dir); !errors.Is(err, os.ErrExist) { // Another process may have been faster.
			return err
		}
		return nil
	})
	return r
}

// binary returns the released command.
func (r release) binary(t *testing.T) string { return r.build(t, "tenure", "./cmd/tenure") }

// probe returns testdata/probe, built as a part of the release.
func (r release) probe(t *testing.T) string {
	t.Helper()
	added := map[string]string{}
	for to, from := range map[string]string{"probe/main.go": "testdata/probe/main.go", "settings/settings.go": "settings/settings.go"} {
		added[filepath.Join(r.dir, "test/released", to)] = filepath.Join(today, "test/released", from)
	}
	text, err := json.Marshal(map[string]any{"Replace": added})
	must(t, err)
	overlay := filepath.Join(t.TempDir(), "overlay.json")
	must(t, os.WriteFile(overlay, text, 0o600))
	return r.build(t, "probe", "-overlay", overlay, "./test/released/probe")
}

func (r release) build(t *testing.T, name string, args ...string) string {
	t.Helper()
	path := filepath.Join(r.dir, "bin", name)
	once(t, path, func() error {
		_, err := run(r.dir, "go", append([]string{"build", "-buildvcs=false", "-ldflags=-s -w", "-o", path}, args...)...)
		return err
	})
	return path
}

var done sync.Map

// once does the work of a name for the first test that asks. The others wait for it.
func once(t *testing.T, name string, work func() error) {
	t.Helper()
	first, _ := done.LoadOrStore(name, sync.OnceValue(work))
	must(t, first.(func() error)())
}

// run returns a program's standard output. An error holds its standard error.
func run(dir, program string, args ...string) (string, error) {
	cmd := exec.Command(program, args...)
	cmd.Dir = dir
	out, err := cmd.Output()
	if failed, ok := errors.AsType[*exec.ExitError](err); ok {
		err = fmt.Errorf("%s: %w\n%s", cmd, err, failed.Stderr)
	}
	return string(out), err
}

func output(t *testing.T, program string, args ...string) string {
	t.Helper()
	out, err := run("", program, args...)
	must(t, err)
	return out
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
