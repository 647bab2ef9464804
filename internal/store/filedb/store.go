package filedb

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	bolt "go.etcd.io/bbolt"

	"github.com/tenure-oidc/tenure/internal/store"
)

// Store is an open database file. It is safe for concurrent use.
type Store struct {
	path     string
	file     os.FileInfo // what was at the path when it was opened
	db       *bolt.DB
	witness  witness
	now      func() time.Time
	warnings []string

	jobs     chan job
	updating sync.Mutex
	written  atomic.Uint64 // state.Written, as of the last commit
	// committing is closed when the latest commit has ended, well or not.
	committing atomic.Pointer[chan struct{}]

	broken     condition // nothing can be read or written any more
	misplaced  condition // the path no longer leads to this file
	unwritable condition // why the last commit failed

	open    context.Context // ends with Close
	stop    context.CancelFunc
	running sync.WaitGroup
}

var (
	_ store.Backend  = (*Store)(nil)
	_ store.Log      = (*Store)(nil)
	_ store.Examiner = (*Store)(nil)
)

// Open checks the file at path, or creates it, and holds it until Close.
// It changes nothing in a file that it refuses. Lifetimes pass by the clock now.
func Open(path string, now func() time.Time) (*Store, error) {
	s := newStore(path, now)
	if err := s.take(); err != nil {
		s.stop()
		return nil, fmt.Errorf("%s: %w", path, errors.Join(err, s.release()))
	}
	s.running.Go(s.runWriter)
	s.running.Go(s.runTidy)
	if err := s.listen(); err != nil {
		s.warnings = append(s.warnings, fmt.Sprintf("tenure export will work only while this node is stopped: %v", err))
	}
	return s, nil
}

func newStore(path string, now func() time.Time) *Store {
	// Whichever link leads to a file, it has one witness and one socket.
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	s := &Store{path: path, now: now, jobs: make(chan job, step)}
	s.open, s.stop = context.WithCancel(context.Background())
	return s
}

func (s *Store) take() error {
	exists, err := s.exists()
	if err != nil {
		return err
	}
	if exists {
		if s.db, err = openVerified(s.path, false); err != nil {
			return err
		}
	}
	// The lock does not show a node whose file was moved, deleted or replaced.
	if (remote{s.path}).listens(s.open) {
		return fmt.Errorf("a node is still running here: %w", store.ErrMisplaced)
	}
	if !exists {
		if err := s.create(); err != nil {
			return err
		}
	}
	if err := s.prepare(); err != nil {
		return err
	}
	if s.file, err = os.Stat(s.path); err != nil {
		return err
	}
	if s.witness, err = openWitness(s.path); err != nil {
		return fmt.Errorf("%w: Tenure must be able to write to the folder of the file", err)
	}
	return s.hearWitness()
}

// exists reports whether there is a file to verify. An empty one counts as none,
// unless the witness shows that it has held data.
func (s *Store) exists() (bool, error) {
	info, err := os.Stat(s.path)
	switch {
	case errors.Is(err, os.ErrNotExist):
		if _, err := os.Stat(filepath.Dir(s.path)); err != nil {
			return false, ErrNoFolder
		}
		return false, nil
	case err != nil:
		return false, err
	case !info.Mode().IsRegular():
		return false, errors.New("it is not a regular file: name one, such as tenure.db")
	case info.Size() > 0:
		return true, nil
	}
	if _, err := os.Stat(witnessPath(s.path)); err == nil {
		return false, because(store.ErrDamaged, "it is empty")
	}
	return false, nil
}

func (s *Store) create() (err error) {
	if os.Remove(witnessPath(s.path)) == nil {
		s.warnings = append(s.warnings, s.path+" has gone since it was last used, so a new and empty one takes its place")
	}
	_ = os.Chmod(s.path, 0o600) // An empty file may have been made beforehand.
	s.db, err = openBolt(s.path, bolt.Options{})
	if err != nil && errors.Is(writeFault(err), store.ErrNoRoom) {
		// Half a start would pass for damage once there is room.
		return errors.Join(writeFault(err), os.Remove(s.path))
	}
	return err
}

// prepare lays out a blank file, and learns of any file's last commit.
func (s *Store) prepare() error {
	err := s.db.Update(func(tx *bolt.Tx) error {
		if tx.Bucket(metaBucket) != nil {
			s.written.Store(begin(tx, s.now()).state.Written)
			return errUnchanged
		}
		for _, name := range [][]byte{metaBucket, itemBucket, logBucket} {
			if _, err := tx.CreateBucket(name); err != nil {
				return err
			}
		}
		t := &txn{Tx: tx, now: s.now(), state: state{File: rand.Uint64()}} //nolint:gosec // Unique is enough.
		t.restartLog(0)
		t.note(tx.Bucket(metaBucket).Put(formatKey, []byte(strconv.Itoa(formatVersion))))
		t.note(hold(tx, reserveBucket))
		return t.saveState()
	})
	switch {
	case errors.Is(err, errUnchanged):
		return nil
	case err != nil:
		return writeFault(err)
	}
	// The file's name must outlast a power cut too. Not every system can sync a folder.
	if dir, err := os.Open(filepath.Dir(s.path)); err == nil {
		_ = dir.Sync()
		return dir.Close()
	}
	return nil
}

// Close lets go of the file. All that was acknowledged is on disk already.
func (s *Store) Close() error {
	s.stop()
	if s.broken.get() != nil {
		go s.release() //nolint:errcheck // bbolt may have panicked with a lock held, and would never return.
		return nil
	}
	s.running.Wait()
	// bbolt keeps the last two commits. With an empty one on top, either holds everything.
	_ = s.guard(func() error { return s.db.Update(func(*bolt.Tx) error { return nil }) })
	return s.release()
}

func (s *Store) release() error {
	_ = s.witness.Close() // It may never have been opened.
	if s.db == nil {
		return nil
	}
	return s.db.Close()
}
