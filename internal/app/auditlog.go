package app

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/tenure-oidc/tenure/internal/config"
)

// openAuditLog returns where audit.log sends events.
func openAuditLog(setting string) (io.Writer, error) {
	switch setting {
	case config.AuditOff:
		return io.Discard, nil
	case config.AuditStdout:
		return os.Stdout, nil
	case config.AuditStderr:
		return os.Stderr, nil
	}
	f := &logFile{path: setting}
	if err := f.follow(); err != nil {
		return nil, fmt.Errorf("audit.log: %w", err)
	}
	return f, nil
}

// A logFile appends to whichever file has its path, so it can be rotated by
// renaming, with no signal.
type logFile struct {
	path string

	mu      sync.Mutex
	file    *os.File
	checked time.Time
}

func (f *logFile) Write(line []byte) (int, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	var followErr error
	if time.Since(f.checked) > time.Second {
		followErr = f.follow()
	}
	// The old file is better than none.
	if n, err := f.file.Write(line); err != nil {
		return n, err
	}
	return len(line), followErr
}

func (f *logFile) follow() error {
	f.checked = time.Now()
	file, err := os.OpenFile(f.path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o600)
	if err != nil {
		return err
	}
	old := f.file
	if f.file = file; old == nil {
		return nil
	}
	return old.Close()
}

func (f *logFile) Close() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.file.Close()
}
