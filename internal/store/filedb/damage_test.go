package filedb_test

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	bolt "go.etcd.io/bbolt"

	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/store/filedb"
	"github.com/tenure-oidc/tenure/internal/testkit/filetest"
	"github.com/tenure-oidc/tenure/internal/testkit/storetest"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

// filled returns a closed file, its bytes, and what it holds.
func filled(t *testing.T) (path string, data []byte, contents map[string]string) {
	t.Helper()
	path = filetest.Path(t)
	s := filetest.Open(t, path)
	storetest.Append(t, s, 5)
	contents = storetest.Fill(t, s, 100)
	storetest.Must(t, s.Close())
	return path, read(t, path), contents
}

func read(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	storetest.Must(t, err)
	return data
}

// edit changes a file behind the store's back.
func edit(t *testing.T, path string, change func(*bolt.Tx) error) {
	t.Helper()
	db, err := bolt.Open(path, 0o600, nil)
	storetest.Must(t, err)
	storetest.Must(t, errors.Join(db.Update(change), db.Close()))
}

func TestFileThatIsRefusedIsLeftAsItIs(t *testing.T) {
	t.Parallel()
	bytesOf := func(change func([]byte) []byte) func(*testing.T, string) {
		return func(t *testing.T, path string) { storetest.Must(t, os.WriteFile(path, change(read(t, path)), 0o600)) }
	}
	bucketsOf := func(change func(*bolt.Tx) error) func(*testing.T, string) {
		return func(t *testing.T, path string) { edit(t, path, change) }
	}
	for name, tc := range map[string]struct {
		spoil func(t *testing.T, path string)
		want  error
	}{
		"emptied":           {bytesOf(func([]byte) []byte { return nil }), store.ErrDamaged},
		"cut to one page":   {bytesOf(func(b []byte) []byte { return b[:os.Getpagesize()] }), store.ErrDamaged},
		"cut short":         {bytesOf(func(b []byte) []byte { return b[:len(b)/4] }), store.ErrDamaged},
		"edited":            {bytesOf(func(b []byte) []byte { return bytes.ReplaceAll(b, []byte("data 42"), []byte("data 43")) }), store.ErrDamaged},
		"text":              {bytesOf(func([]byte) []byte { return []byte(strings.Repeat("issuer: x\n", 2000)) }), filedb.ErrForeign},
		"another program's": {bucketsOf(func(tx *bolt.Tx) error { return tx.DeleteBucket([]byte("tenure")) }), filedb.ErrForeign},
		"newer": {bucketsOf(func(tx *bolt.Tx) error {
			return errors.Join(tx.DeleteBucket([]byte("items")), tx.Bucket([]byte("tenure")).Put([]byte("format"), []byte("2")))
		}), filedb.ErrNewer},
		"without a revocation": {bucketsOf(func(tx *bolt.Tx) error {
			key, _ := tx.Bucket([]byte("log")).Cursor().First()
			return tx.Bucket([]byte("log")).Delete(key)
		}), store.ErrDamaged},
	} {
		t.Run(name, func(t *testing.T) {
			path, _, _ := filled(t)
			tc.spoil(t, path)
			before := read(t, path)
			_, err := filedb.Open(path, time.Now)
			storetest.WantError(t, err, tc.want)
			_, err = filedb.OpenReader(t.Context(), path)
			storetest.WantError(t, err, tc.want)
			storetest.Equal(t, "unchanged", bytes.Equal(read(t, path), before), true)
		})
	}
}

// The start of a page says what it is and where its entries lie, so each byte there gets a turn.
func TestNoFlippedBitIsMisread(t *testing.T) {
	t.Parallel()
	testenv.Slow(t, "opens hundreds of files")
	path, good, want := filled(t)
	size, refused := os.Getpagesize(), 0
	for page := 0; page < len(good); page += size {
		if !slices.ContainsFunc(good[page:page+size], func(b byte) bool { return b != 0 }) {
			continue
		}
		for _, offset := range append(offsets(0, 48, 1), offsets(48, size, 509)...) {
			bad := bytes.Clone(good)
			bad[page+offset] ^= 1 << (offset % 7)
			// A file of its own, since a panic in bbolt keeps the lock.
			name := fmt.Sprint(path, page+offset)
			storetest.Must(t, os.WriteFile(name, bad, 0o600))
			r, err := filedb.OpenReader(t.Context(), name)
			if err == nil {
				storetest.Equal(t, fmt.Sprint("contents with a flip at ", page+offset), storetest.Contents(t, r), want)
				storetest.Must(t, r.Close())
			} else if refused++; !errors.Is(err, store.ErrDamaged) && !errors.Is(err, filedb.ErrForeign) {
				t.Errorf("a flip at %d: %v", page+offset, err)
			}
			storetest.Must(t, os.Remove(name))
		}
	}
	if refused < 100 {
		t.Errorf("only %d flips were refused", refused)
	}
}

func offsets(from, to, step int) (all []int) {
	for ; from < to; from += step {
		all = append(all, from)
	}
	return all
}

func TestDamageWhileOpenStopsEverything(t *testing.T) {
	t.Parallel()
	for name, spoil := range map[string]func(now, older []byte) []byte{
		"edited":      func(now, _ []byte) []byte { return bytes.ReplaceAll(now, []byte("secret"), []byte("public")) },
		"overwritten": func(_, older []byte) []byte { return older },
		"emptied":     func(_, _ []byte) []byte { return nil },
	} {
		t.Run(name, func(t *testing.T) {
			path, older, _ := filled(t)
			s := filetest.Open(t, path)
			storetest.Commit(t, s, store.Change{Puts: storetest.Put("a", "secret")})
			storetest.Must(t, os.WriteFile(path, spoil(read(t, path), older), 0o600))
			_, err := s.Read(t.Context(), store.Query{Space: storetest.Space, Records: []string{"a"}})
			storetest.WantError(t, err, store.ErrDamaged)
			storetest.Refuses(t, s, store.ErrDamaged)
			storetest.Equal(t, "fault", store.FaultOf(s.Examine(t.Context()).Problems[0]), store.ErrDamaged)
		})
	}
}

func TestLostLastCommitVoidsEveryToken(t *testing.T) {
	t.Parallel()
	path := filetest.Path(t)
	s := filetest.Open(t, path)
	storetest.Fill(t, s, 1)
	before := read(t, path)
	last := storetest.Append(t, s, 1)[0].ID
	crashed := read(t, path)
	storetest.Must(t, s.Close())

	// A commit ends by writing one of the first two pages. Without it, bbolt takes the other.
	size, newest := os.Getpagesize(), 0
	if bytes.Equal(before[:size], crashed[:size]) {
		newest = size
	}
	clear(crashed[newest+16 : newest+size]) // all but the page's header
	storetest.Must(t, os.WriteFile(path, crashed, 0o600))
	storetest.Must(t, filetest.Open(t, path).Close()) // The news must outlast a start that got no further.

	s = filetest.Open(t, path)
	if h := storetest.Head(t, s); h.Floor <= last {
		t.Errorf("head %+v after id %d", h, last)
	}
	storetest.Equal(t, "loss", s.Examine(t.Context()).Loss, &store.Loss{Voided: true})
	storetest.Equal(t, "health afterwards", s.Examine(t.Context()), store.Health{})
}

func TestFileThatWasMovedAwayTakesNoWrites(t *testing.T) {
	t.Parallel()
	path, older, want := filled(t)
	s := filetest.Open(t, path)
	storetest.Must(t, os.Rename(path, path+".away"))
	awaitFault(t, s, store.ErrMisplaced)
	_, err := s.Append(t.Context(), [][]byte{{1}})
	storetest.WantError(t, err, store.ErrMisplaced)

	// The lock went with the file, yet no second process may take the socket and the witness.
	_, err = filedb.Open(path, time.Now)
	storetest.WantError(t, err, store.ErrMisplaced)
	storetest.Must(t, os.WriteFile(path, older, 0o600))
	_, err = filedb.Open(path, time.Now)
	storetest.WantError(t, err, store.ErrMisplaced)

	r, err := filedb.OpenReader(t.Context(), path)
	storetest.Must(t, err)
	storetest.Equal(t, "contents", storetest.Contents(t, r), want)

	storetest.Must(t, os.Rename(path+".away", path))
	awaitFault(t, s, nil)
	storetest.Append(t, s, 1)
}

func awaitFault(t *testing.T, s *filedb.Store, want error) {
	t.Helper()
	testenv.Eventually(t, func() error {
		if got := errors.Join(s.Examine(t.Context()).Problems...); !errors.Is(got, want) {
			return fmt.Errorf("the problems are %w", got)
		}
		return nil
	})
}
