package filedb

import (
	"errors"
	"fmt"
	"runtime/debug"
	"strings"
	"sync/atomic"
	"syscall"

	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/tenure-oidc/tenure/internal/store"
)

// Why a file does not open, beside store.ErrDamaged.
var (
	ErrInUse = errors.New("the database file is in use by another process: stop that one first; " +
		"a file serves one node, and several nodes need Redis")
	ErrNoFolder = errors.New("its folder does not exist: create it, or correct the setting database")
	ErrNoData   = errors.New("there is no database there yet: check the setting database; tenure serve creates the file")
	ErrNewer    = errors.New("the database file is of a newer format: use the release that wrote it, or a later one")
	ErrForeign  = errors.New("the file is not a Tenure database, or its start is damaged: name another file, " +
		"or move this one away and restore a backup with tenure import")
)

var errClosed = errors.New("the database file is closed")

// unavailable wraps a failure. It leaves nil as it is.
func unavailable(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%w: %w", store.ErrUnavailable, err)
}

func because(cause error, detail any) error { return fmt.Errorf("%w (%v)", cause, detail) }

// writeFault goes by the text, because bbolt does not wrap the errors of growing the file.
func writeFault(err error) error {
	for _, full := range []syscall.Errno{syscall.ENOSPC, syscall.EDQUOT, syscall.EFBIG} {
		if strings.Contains(err.Error(), full.Error()) {
			return because(store.ErrNoRoom, err)
		}
	}
	return because(store.ErrUnwritable, err)
}

// catchDamage turns a panic into store.ErrDamaged. That is how bbolt and txn
// report damage, and how the runtime reports a mapped page that cannot be read.
func catchDamage(fn func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if r := recover(); r != nil {
			err = because(store.ErrDamaged, r)
		}
	}()
	return fn()
}

// guard runs fn unless the file is broken. Damage breaks it for good, since a
// record that is not found may then be one that was lost.
func (s *Store) guard(fn func() error) error {
	if err := s.broken.get(); err != nil {
		return err
	}
	err := catchDamage(fn)
	switch {
	case errors.Is(err, store.ErrDamaged):
		err = unavailable(err)
		s.broken.set(err)
	case errors.Is(err, bolterrors.ErrDatabaseNotOpen), errors.Is(err, bolterrors.ErrInvalidMapping):
		err = unavailable(err)
	}
	return err
}

// A condition is an error that lasts until it is set to nil.
type condition struct{ err atomic.Pointer[error] }

func (c *condition) set(err error) { c.err.Store(&err) }

func (c *condition) get() error {
	if err := c.err.Load(); err != nil {
		return *err
	}
	return nil
}
