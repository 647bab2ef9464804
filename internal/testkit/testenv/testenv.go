// Package testenv gives tests what they need from the machine: tools, ports,
// child processes, the built command, and a clock that they can move.
package testenv

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"
	"time"
)

// Require returns the path of a tool. Without it the test is skipped, or fails
// when CI is set.
func Require(t testing.TB, tool string) string {
	t.Helper()
	path, err := exec.LookPath(tool)
	if err != nil {
		Lack(t, tool+" is not installed")
	}
	return path
}

// RequireInstalled is Require for a file that an install script provides.
func RequireInstalled(t testing.TB, path, script string) string {
	t.Helper()
	Slow(t, "runs what "+script+" installs")
	if _, err := os.Stat(path); err != nil {
		Lack(t, path+" is missing: run "+script)
	}
	return path
}

// Slow skips the test under -short. The reason is what takes the time, such as
// "builds the command". The helpers that start something slow call it themselves.
func Slow(t testing.TB, reason string) {
	t.Helper()
	if testing.Short() {
		t.Skip("-short leaves out a test that " + reason)
	}
}

// Lack skips the test for want of something, or fails it when CI is set.
func Lack(t testing.TB, what string) {
	t.Helper()
	if InCI() {
		t.Fatal("CI is set, and " + what)
	}
	t.Skip(what)
}

// InCI reports whether a missing tool is a failure.
func InCI() bool { return os.Getenv("CI") != "" && os.Getenv("CI") != "false" }

// Binary returns the path of cmd/tenure, built once for each test process.
func Binary(t testing.TB) string {
	t.Helper()
	Slow(t, "builds the command")
	path, err := build()
	if err != nil {
		t.Fatal(err)
	}
	return path
}

var build = sync.OnceValues(func() (string, error) {
	dir, err := SharedDir()
	if err != nil {
		return "", err
	}
	path := filepath.Join(dir, "tenure")
	cmd := exec.Command("go", "build", "-ldflags=-s -w", "-o", path, "github.com/tenure-oidc/tenure/cmd/tenure")
	cmd.Dir = startDir
	if out, err := cmd.CombinedOutput(); err != nil {
		return "", fmt.Errorf("building cmd/tenure: %w\n%s", err, out)
	}
	return path, nil
})

// startDir is inside the module, wherever a test has moved since.
var startDir, _ = os.Getwd()

// Eventually waits until check returns nil, for as long as a loaded machine may need.
func Eventually(t testing.TB, check func() error) {
	t.Helper()
	deadline := time.Now().Add(time.Minute)
	for pause := time.Millisecond; ; pause = min(2*pause, 100*time.Millisecond) {
		err := check()
		if err == nil {
			return
		}
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting: %v", err)
		}
		time.Sleep(pause)
	}
}
