package testenv

import (
	"os"
	"os/exec"
	"runtime"
	"sync"
	"testing"
)

// A Process is a running child.
type Process struct {
	*os.Process
	command string
	exited  chan struct{}
}

// Start runs cmd until the test ends. On Linux it also ends with a test process
// that is killed.
func Start(t testing.TB, cmd *exec.Cmd) *Process {
	t.Helper()
	dieWithParent(cmd)
	exited, started := make(chan struct{}), make(chan error)
	go func() {
		// The parent that the child dies with is this thread.
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		defer close(exited)
		err := cmd.Start()
		started <- err
		if err == nil {
			_ = cmd.Wait() // Being killed is how it ends.
		}
	}()
	if err := <-started; err != nil {
		t.Fatal(err)
	}
	p := &Process{cmd.Process, cmd.String(), exited}
	t.Cleanup(p.Kill)
	return p
}

// Await is Eventually, but gives up as soon as the process has exited.
func (p *Process) Await(t testing.TB, check func() error) {
	t.Helper()
	Eventually(t, func() error {
		select {
		case <-p.exited:
			t.Fatalf("%s has exited", p.command)
		default:
		}
		return check()
	})
}

// Kill ends the process as kill -9 does, and waits until it is gone.
func (p *Process) Kill() {
	_ = p.Process.Kill() // It may have exited already.
	<-p.exited
}

// Exited is closed once the process has ended.
func (p *Process) Exited() <-chan struct{} { return p.exited }

// SharedDir returns a directory that is removed when the test process ends.
func SharedDir() (string, error) { return sharedDir() }

var sharedDir = sync.OnceValues(func() (string, error) {
	dir, err := os.MkdirTemp("", "tenure-test-")
	if err != nil {
		return "", err
	}
	// The shell's input ends when this process does, however that happens.
	janitor := exec.Command("sh", "-c", `trap '' INT; read -r _; sleep 1; rm -rf "$0"`, dir)
	if _, err := janitor.StdinPipe(); err != nil {
		return "", err
	}
	if janitor.Start() == nil {
		go janitor.Wait() //nolint:errcheck // Only keeps the pipe open.
	}
	return dir, nil
})
