package filedb_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/store/filedb"
	"github.com/tenure-oidc/tenure/internal/testkit/filetest"
	"github.com/tenure-oidc/tenure/internal/testkit/storetest"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

func TestStoreSuite(t *testing.T) {
	t.Parallel()
	storetest.Run(t, func(t *testing.T) storetest.Store { return filetest.Open(t, filetest.Path(t)) })
}

func TestOneProcessHoldsTheFileAndOthersReadThroughIt(t *testing.T) {
	t.Parallel()
	dir := filepath.Join(t.TempDir(), "short")
	if runtime.GOOS == "linux" {
		dir += strings.Repeat("-no-longer", 12) // too long for the address of a socket
	}
	path, link := filepath.Join(dir, "tenure.db"), filetest.Path(t)
	storetest.Must(t, errors.Join(os.Mkdir(dir, 0o755), os.Symlink(path, link)))
	s := filetest.Open(t, path)
	want := storetest.Fill(t, s, 9000)
	for _, name := range []string{path, path + ".d"} {
		info, err := os.Stat(name)
		storetest.Must(t, err)
		storetest.Equal(t, "what others may do with "+name, info.Mode().Perm()&0o077, 0)
	}

	_, err := filedb.Open(link, time.Now)
	storetest.WantError(t, err, filedb.ErrInUse)
	r, err := filedb.OpenReader(t.Context(), link)
	storetest.Must(t, err)
	storetest.Equal(t, "contents", storetest.Contents(t, r), want)

	// A reader that is cut off must not take what it has for all.
	err = r.Dump(t.Context(), func(store.Change) error { return s.Close() })
	storetest.WantError(t, err, store.ErrUnavailable)
}

func TestWaitingWritesShareOneCommit(t *testing.T) {
	t.Parallel()
	s := filetest.Open(t, filetest.Path(t))
	_, before := s.Stored()
	const writers = 50
	resume, results := s.Stall(t.Context()), make(chan error, writers)
	defer resume()
	for i := range writers {
		go func() { // Each pair wants the same record.
			name := fmt.Sprint(i / 2)
			results <- s.Commit(t.Context(), store.Change{ID: storetest.NewID(), Expect: []store.Expectation{{Name: name}}, Puts: storetest.Put(name, "x")})
		}()
	}
	awaitQueue(t, s, writers)
	resume()
	outcomes := map[error]int{}
	for range writers {
		outcomes[<-results]++
	}
	storetest.Equal(t, "outcomes", outcomes, map[error]int{nil: writers / 2, store.ErrConflict: writers / 2})
	_, after := s.Stored()
	storetest.Equal(t, "commits", after-before, 1)
}

func awaitQueue(t *testing.T, s *filedb.Store, writers int) {
	t.Helper()
	testenv.Eventually(t, func() error {
		if s.Waiting() < writers {
			return errors.New("some have yet to queue")
		}
		return nil
	})
}

func TestNoReadShowsWhatIsNotOnDiskYet(t *testing.T) {
	t.Parallel()
	s := filetest.Open(t, filetest.Path(t))
	resume := s.StallInSync(t.Context(), store.Change{ID: 1, Puts: storetest.Put("a", "one")})
	defer resume()
	query := store.Query{Records: []string{"a"}}
	impatient, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	_, err := s.Read(impatient, query)
	storetest.WantError(t, err, store.ErrUnavailable)

	resume()
	res, err := s.Read(t.Context(), query)
	storetest.Must(t, err)
	storetest.Equal(t, "records", res.Records, []store.Record{{Version: 1, Data: "one"}})
}

func TestEmptyFileThatWasMadeBeforehandBecomesPrivate(t *testing.T) {
	t.Parallel()
	path := filetest.Path(t)
	storetest.Must(t, errors.Join(os.WriteFile(path, nil, 0o600), os.Chmod(path, 0o644)))
	filetest.Open(t, path)
	info, err := os.Stat(path)
	storetest.Must(t, err)
	storetest.Equal(t, "what others may do", info.Mode().Perm()&0o077, 0)
}

func TestExpiredDataLeavesTheFile(t *testing.T) {
	t.Parallel()
	path, clock := filetest.Path(t), testenv.NewClock()
	s, err := filedb.Open(path, clock.Now)
	storetest.Must(t, err)
	defer s.Close()
	var sizes []int
	for round := range 4 {
		var c store.Change
		for i := range 6000 {
			name := fmt.Sprint(round, "-", i)
			c.Puts = append(c.Puts, store.Put{Name: name, Data: make([]byte, 200), TTL: time.Hour})
			c.Adds = append(c.Adds, store.Member{Index: fmt.Sprint("index", round), Value: name, TTL: time.Hour})
		}
		c.Puts[0].TTL = store.Forever
		storetest.Commit(t, s, c)
		clock.Advance(time.Hour + time.Second)
		testenv.Eventually(t, func() error {
			if keys, _ := s.Stored(); keys != round+1 {
				return fmt.Errorf("the file holds %d keys", keys)
			}
			return nil
		})
		sizes = append(sizes, len(read(t, path)))
	}
	storetest.Equal(t, "size", sizes[3], sizes[1])
}

func TestNameThatIsTooLongFailsAlone(t *testing.T) {
	t.Parallel()
	s := filetest.Open(t, filetest.Path(t))
	err := s.Commit(t.Context(), store.Change{ID: 1, Puts: storetest.Put(strings.Repeat("x", 40_000), "")})
	if err == nil || !strings.Contains(err.Error(), "too long") {
		t.Errorf("got %v", err)
	}
	storetest.Equal(t, "health", s.Examine(t.Context()), store.Health{})
}
