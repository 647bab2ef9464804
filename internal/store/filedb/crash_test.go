//go:build linux || darwin

package filedb_test

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/store/filedb"
	"github.com/tenure-oidc/tenure/internal/testkit/filetest"
	"github.com/tenure-oidc/tenure/internal/testkit/storetest"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

const (
	victimFile = "TENURE_TEST_VICTIM_FILE"
	counters   = 8
)

// countUntilKilled raises counters, each with a member for every step, and prints what was acknowledged.
func countUntilKilled(t *testing.T, path string) {
	db := store.New(filetest.Open(t, path))
	var wg sync.WaitGroup
	for i := range counters {
		wg.Go(func() {
			for {
				var n int
				err := db.Update(t.Context(), store.UserSpace(strconv.Itoa(i)), func(tx *store.Tx) error {
					_, err := tx.Get(t.Context(), "n", &n)
					n++
					tx.Put("n", n, store.Forever)
					tx.Add("steps", strconv.Itoa(n), store.Forever)
					return err
				})
				if err != nil {
					panic(err)
				}
				fmt.Println(i, n)
			}
		})
	}
	wg.Wait()
}

func TestAcknowledgedWritesSurviveKill(t *testing.T) {
	if path := os.Getenv(victimFile); path != "" {
		countUntilKilled(t, path)
	}
	t.Parallel()
	path := filetest.Path(t)
	var acknowledged [counters]int
	for round := range 6 {
		out, in, err := os.Pipe()
		storetest.Must(t, err)
		cmd := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$", "-test.timeout=2m")
		cmd.Env, cmd.Stdout, cmd.Stderr = append(os.Environ(), victimFile+"="+path), in, os.Stderr
		victim := testenv.Start(t, cmd)
		storetest.Must(t, in.Close())
		seen := 0
		for lines := bufio.NewScanner(out); lines.Scan(); seen++ {
			var i, n int
			if _, err := fmt.Sscan(lines.Text(), &i, &n); err != nil {
				t.Fatalf("the child said %q", lines.Text())
			}
			acknowledged[i] = n
			if seen == 50+37*round {
				victim.Kill()
			}
		}
		storetest.Must(t, out.Close())
		storetest.Equal(t, "the child got far enough", seen > 50, true)

		s := filetest.Open(t, path)
		for i, least := range acknowledged {
			var n int
			tx := store.New(s).Begin(store.UserSpace(strconv.Itoa(i)))
			_, err := tx.Get(t.Context(), "n", &n)
			storetest.Must(t, err)
			steps, err := tx.Page(t.Context(), store.Range{Index: "steps", Limit: n + 1})
			if err != nil || n < least || len(steps.Members) != n {
				t.Fatalf("counter %d is %d with %d steps (%v), and %d was acknowledged", i, n, len(steps.Members), err, least)
			}
		}
		storetest.Equal(t, "health", s.Examine(t.Context()), store.Health{})
		storetest.Must(t, s.Close())
	}
}

// limitFiles lets no file of this process grow past a size, as a full disk would.
// A test that calls it cannot be parallel.
func limitFiles(t *testing.T, size int) (lift func()) {
	t.Helper()
	var was syscall.Rlimit
	storetest.Must(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &was))
	lift = func() { storetest.Must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &was)) }
	t.Cleanup(lift)
	storetest.Must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: uint64(size), Max: was.Max}))
	return lift
}

func TestFullDiskStillTakesAccessAway(t *testing.T) {
	path := filetest.Path(t)
	s := filetest.Open(t, path)
	lift := limitFiles(t, len(read(t, path)))
	grow := func(i int, urgent bool) error {
		return s.Commit(t.Context(), store.Change{
			Space: storetest.Space, ID: storetest.NewID(), Puts: storetest.Put(fmt.Sprint(i), strings.Repeat("x", 20_000)), Urgent: urgent,
		})
	}
	stored := 0
	for ; grow(stored, false) == nil; stored++ {
		if stored > 1000 {
			t.Fatal("the file never filled")
		}
	}
	for range 2 { // It must also start on a full disk.
		err := grow(stored, false)
		storetest.WantError(t, err, store.ErrUnavailable)
		storetest.WantError(t, err, store.ErrNoRoom)
		storetest.WantError(t, errors.Join(s.Examine(t.Context()).Problems...), store.ErrNoRoom)
		storetest.Must(t, grow(stored, true))
		stored++
		for range 20 {
			storetest.Append(t, s, 1)
		}
		storetest.Must(t, s.Close())
		s = filetest.Open(t, path)
	}
	storetest.Equal(t, "records", len(storetest.Contents(t, s)), stored)
	storetest.Equal(t, "entries", len(storetest.EntriesAfter(t, s, 0, 100)), 40)

	lift()
	awaitFault(t, s, nil)
	storetest.Must(t, grow(stored, false))
}

func TestWriteWithoutRoomFailsAlone(t *testing.T) {
	path := filetest.Path(t)
	s := filetest.Open(t, path)
	size := len(read(t, path))
	limitFiles(t, size)
	resume, large, revocation := s.Stall(t.Context()), make(chan error), make(chan error)
	defer resume()
	go func() {
		large <- s.Commit(t.Context(), store.Change{ID: 1, Puts: storetest.Put("a", strings.Repeat("x", size)), Urgent: true})
	}()
	go func() {
		_, err := s.Append(t.Context(), [][]byte{{1}})
		revocation <- err
	}()
	awaitQueue(t, s, 2)
	resume()
	storetest.WantError(t, <-large, store.ErrNoRoom)
	storetest.Must(t, <-revocation)
	storetest.Equal(t, "entries", len(storetest.EntriesAfter(t, s, 0, 100)), 1)
}

func TestFirstStartOnAFullDiskCanBeRepeated(t *testing.T) {
	for _, room := range []int{5000, 100_000} {
		path := filetest.Path(t)
		lift := limitFiles(t, room)
		_, err := filedb.Open(path, time.Now)
		storetest.WantError(t, err, store.ErrNoRoom)
		lift()
		storetest.Equal(t, "health", filetest.Open(t, path).Examine(t.Context()), store.Health{})
	}
}
