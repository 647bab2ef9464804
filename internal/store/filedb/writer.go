package filedb

import (
	"context"
	"errors"
	"slices"
	"time"

	bolt "go.etcd.io/bbolt"

	"github.com/tenure-oidc/tenure/internal/store"
)

const (
	// step bounds the writes that share a transaction, and the entries that one of them handles at a time.
	step = 1000
	// patience is how long a caller waits for a disk that hangs.
	patience = 30 * time.Second
)

var errHung = unavailable(because(store.ErrSilent, "the disk is not responding"))

// A job is one caller's write. Its function either writes or returns an error,
// never both, and may run again if it could not be committed.
type job struct {
	apply func(*txn) error
	done  chan error
}

// write queues a job, and waits until it is on disk. If the wait is cut short,
// the job may still be applied, though never after one that is queued later.
func (s *Store) write(ctx context.Context, apply func(*txn) error) error {
	if err := ctx.Err(); err != nil {
		return unavailable(err)
	}
	timeout := time.NewTimer(patience)
	defer timeout.Stop()
	j := job{apply, make(chan error, 1)}
	for queue := s.jobs; ; queue = nil {
		select {
		case queue <- j:
		case err := <-j.done:
			return err
		case <-ctx.Done():
			return unavailable(ctx.Err())
		case <-s.open.Done():
			return unavailable(errClosed)
		case <-timeout.C:
			return errHung
		}
	}
}

// runWriter commits until the store is closed. The jobs that arrive during one
// commit make up the next, so a lone write waits for no company, and a crowd
// shares the wait for the disk.
func (s *Store) runWriter() {
	for {
		select {
		case first := <-s.jobs:
			group := []job{first}
			for range len(s.jobs) {
				group = append(group, <-s.jobs)
			}
			s.commitGroup(group)
		case <-s.open.Done():
			return
		}
	}
}

func (s *Store) commitGroup(group []job) {
	refusals := make([]error, len(group))
	applyAll := func(t *txn) {
		for i, j := range group {
			refusals[i] = j.apply(t)
		}
	}
	err := s.update(applyAll)
	if errors.Is(err, store.ErrNoRoom) && s.update((*txn).spendReserve) == nil {
		err = s.update(applyAll)
	}
	if errors.Is(err, store.ErrNoRoom) && len(group) > 1 {
		// A write that is too large for the reserve must not fail a revocation that fits.
		for alone := range slices.Chunk(group, 1) {
			s.commitGroup(alone)
		}
		return
	}
	for i, j := range group {
		if err != nil {
			refusals[i] = err
		}
		j.done <- refusals[i]
	}
}

// errUnchanged rolls back a transaction that is not worth a wait for the disk.
var errUnchanged = errors.New("nothing was written")

// update commits what fn writes.
func (s *Store) update(fn func(*txn)) error {
	s.updating.Lock()
	defer s.updating.Unlock()
	if err := s.misplaced.get(); err != nil {
		return err
	}
	ended := make(chan struct{})
	s.committing.Store(&ended)
	defer close(ended)
	return s.guard(func() error {
		var saved state
		var id int
		err := s.db.Update(func(tx *bolt.Tx) error {
			t := begin(tx, s.now())
			before := t.state
			if before.Written != s.written.Load() {
				panic("another program has overwritten it")
			}
			if fn(t); !t.wrote && t.state == before {
				return errUnchanged
			}
			t.state.Written = t.after(before.Written)
			saved, id = t.state, tx.ID()
			return t.saveState()
		})
		switch {
		case errors.Is(err, errUnchanged):
			return nil
		case err != nil:
			return s.failed(id, err)
		}
		s.unwritable.set(nil)
		s.written.Store(saved.Written)
		s.witness.record(saved)
		return nil
	})
}

// awaitDisk waits until a commit that a reader has seen is on disk. bbolt shows a
// commit before its last sync, and an answer must not rest on what a power cut can undo.
func (s *Store) awaitDisk(ctx context.Context, seen uint64) error {
	ended := s.committing.Load() // before written, or it could be that of a later commit
	if ended == nil || seen <= s.written.Load() {
		return nil
	}
	select {
	case <-*ended:
		return s.broken.get()
	case <-ctx.Done():
		return unavailable(ctx.Err())
	case <-time.After(patience):
		return errHung
	}
}

// failed names the cause of a commit's failure. bbolt has rolled it back, unless
// it was the very last sync that failed. Then readers see a commit that the disk
// may lack, and only opening the file again can tell.
func (s *Store) failed(id int, cause error) error {
	err := unavailable(writeFault(cause))
	s.unwritable.set(err)
	_ = s.db.View(func(tx *bolt.Tx) error { // If this fails, so does every read.
		if tx.ID() == id {
			s.broken.set(unavailable(because(store.ErrUnwritable, cause)))
		}
		return nil
	})
	return err
}
