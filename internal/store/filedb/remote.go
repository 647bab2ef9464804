package filedb

import (
	"cmp"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	bolt "go.etcd.io/bbolt"

	"github.com/tenure-oidc/tenure/internal/store"
)

// bbolt lets no second process read a file that is being written. So the process
// that holds it answers reads on a Unix socket, in a folder that only its owner can
// enter. Whoever can connect could read the file itself, and nothing can be changed.

// A Reader reads a database file, whether or not a node holds it.
type Reader interface {
	Read(ctx context.Context, q store.Query) (store.Result, error)
	Dump(ctx context.Context, visit func(store.Change) error) error
	Warnings(ctx context.Context) []string
	Close() error
}

// OpenReader writes nothing. It fails with ErrNoData where Open would create the file.
func OpenReader(ctx context.Context, path string) (Reader, error) {
	s := newStore(path, time.Now)
	holder := remote{s.path}
	if holder.call(ctx, request{}, func(reply) error { return nil }) == nil {
		return holder, nil
	}
	if err := s.look(); err != nil {
		return nil, fmt.Errorf("%s: %w", path, errors.Join(err, s.release()))
	}
	return readOnly{s}, nil
}

func (s *Store) look() error {
	exists, err := s.exists()
	if err != nil || !exists {
		return cmp.Or(err, ErrNoData)
	}
	if s.db, err = openVerified(s.path, true); err != nil {
		return err
	}
	return s.db.View(func(tx *bolt.Tx) error {
		if blank(tx) {
			return ErrNoData
		}
		return nil
	})
}

type readOnly struct{ *Store }

func (r readOnly) Close() error { return r.release() }

// A request asks for a dump, or else for the answer to a query and the warnings.
type request struct {
	Dump  bool
	Query store.Query
}

// A reply is one change of a dump, unless it is the last.
type reply struct {
	Change store.Change

	Last     bool
	Result   store.Result
	Warnings []string
	Error    string
}

// atSocket calls use with an address of the file's socket. An address has room
// for about a hundred bytes, so on Linux it goes through the open folder.
func atSocket(path string, use func(address string) error) error {
	const name, longest = "socket", 100
	address := filepath.Join(sideDir(path), name)
	if len(address) <= longest || runtime.GOOS != "linux" {
		return use(address)
	}
	dir, err := os.Open(sideDir(path))
	if err != nil {
		return err
	}
	defer dir.Close()
	return use(fmt.Sprintf("/proc/self/fd/%d/%s", dir.Fd(), name))
}

// listen answers readers until the store is closed.
func (s *Store) listen() error {
	if err := os.Chmod(sideDir(s.path), 0o700); err != nil { //nolint:gosec // It is a folder.
		return err
	}
	unlink := func() { _ = atSocket(s.path, os.Remove) }
	unlink() // A process that was killed leaves it behind.
	var listener *net.UnixListener
	err := atSocket(s.path, func(address string) (err error) {
		listener, err = net.ListenUnix("unix", &net.UnixAddr{Name: address, Net: "unix"})
		return err
	})
	if err != nil {
		return err
	}
	listener.SetUnlinkOnClose(false) // The address may no longer lead there.
	s.running.Go(func() {
		<-s.open.Done()
		unlink()
		_ = listener.Close()
	})
	s.running.Go(func() {
		for s.open.Err() == nil {
			if conn, err := listener.Accept(); err == nil {
				s.running.Go(func() { s.answer(conn) })
			} else if !errors.Is(err, net.ErrClosed) {
				time.Sleep(time.Second) // The process may be out of file descriptors.
			}
		}
	})
	return nil
}

func (s *Store) answer(conn net.Conn) {
	defer conn.Close()
	defer context.AfterFunc(s.open, func() { _ = conn.Close() })()
	var req request
	if gob.NewDecoder(conn).Decode(&req) != nil {
		return
	}
	out, last := gob.NewEncoder(conn), reply{Last: true, Warnings: s.Warnings(s.open)}
	var err error
	if req.Dump {
		err = s.Dump(s.open, func(c store.Change) error { return out.Encode(reply{Change: c}) })
	} else {
		last.Result, err = s.Read(s.open, req.Query)
	}
	if err != nil {
		last.Error = strings.TrimPrefix(err.Error(), store.ErrUnavailable.Error()+": ")
	}
	_ = out.Encode(last) // A reader that misses it fails.
}

// remote reads through the process that holds the file.
type remote struct{ path string }

func (r remote) dial(ctx context.Context) (conn net.Conn, err error) {
	err = atSocket(r.path, func(address string) (err error) {
		conn, err = new(net.Dialer).DialContext(ctx, "unix", address)
		return err
	})
	return conn, err
}

func (r remote) listens(ctx context.Context) bool {
	conn, err := r.dial(ctx)
	if err == nil {
		_ = conn.Close()
	}
	return err == nil
}

func (r remote) call(ctx context.Context, req request, each func(reply) error) error {
	conn, err := r.dial(ctx)
	if err != nil {
		return unavailable(err)
	}
	defer conn.Close()
	defer context.AfterFunc(ctx, func() { _ = conn.Close() })()
	if err := gob.NewEncoder(conn).Encode(req); err != nil {
		return unavailable(err)
	}
	for in := gob.NewDecoder(conn); ; {
		var next reply
		if err := cmp.Or(conn.SetReadDeadline(time.Now().Add(patience)), in.Decode(&next)); err != nil {
			return unavailable(fmt.Errorf("the node that holds %s stopped answering: %w", r.path, err))
		}
		if err := each(next); err != nil || next.Last {
			return err
		}
	}
}

func (r reply) err() error {
	if r.Error == "" {
		return nil
	}
	return unavailable(errors.New(r.Error))
}

func (r remote) Read(ctx context.Context, q store.Query) (res store.Result, err error) {
	err = r.call(ctx, request{Query: q}, func(last reply) error {
		res = last.Result
		return last.err()
	})
	return res, err
}

func (r remote) Dump(ctx context.Context, visit func(store.Change) error) error {
	return r.call(ctx, request{Dump: true}, func(next reply) error {
		if next.Last {
			return next.err()
		}
		return visit(next.Change)
	})
}

func (r remote) Warnings(ctx context.Context) (warnings []string) {
	if err := r.call(ctx, request{}, func(last reply) error {
		warnings = last.Warnings
		return nil
	}); err != nil {
		return []string{err.Error()}
	}
	return warnings
}

func (remote) Close() error { return nil }
