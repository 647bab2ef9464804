// Package testenv gives tests what they need from the machine: tools, ports,
// child processes, the built command, and a clock that they can move.
package testenv

import (
	"fmt"
	"math/rand/v2"
	"net"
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
	if err == nil {
		return path
	}
	if InCI() {
		t.Fatalf("%s is needed when CI is set: %v", tool, err)
	}
	t.Skipf("%s is not installed", tool)
	return ""
}

// InCI reports whether a missing tool is a failure.
func InCI() bool { return os.Getenv("CI") != "" && os.Getenv("CI") != "false" }

var portsGiven sync.Map

// FreePort returns a loopback port that nothing listens on. It lies below the
// ephemeral range, so no outgoing connection takes it in the meantime.
func FreePort(t testing.TB) int {
	t.Helper()
	const first, count = 12000, 20000
	for range 1000 {
		port := first + rand.IntN(count)
		if _, given := portsGiven.LoadOrStore(port, true); given {
			continue
		}
		if l, err := net.Listen("tcp", fmt.Sprint("127.0.0.1:", port)); err == nil && l.Close() == nil {
			return port
		}
	}
	t.Fatal("found no free port")
	return 0
}

// Binary returns the path of cmd/tenure, built once for each test process.
func Binary(t testing.TB) string {
	t.Helper()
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
