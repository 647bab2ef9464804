package backup_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"

	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/store/backup"
	"github.com/tenure-oidc/tenure/internal/testkit/redistest"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
	"github.com/tenure-oidc/tenure/redis"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func embedded(t testing.TB) *redis.Store { return redistest.Open(t, "embedded") }

// fill writes users with awkward ids, and returns what contents should find.
func fill(t testing.TB, s *redis.Store, users int) map[string]string {
	t.Helper()
	want := map[string]string{}
	index := store.Change{Space: "", ID: 1}
	for i := range users {
		id := fmt.Sprintf("{%%7B\xff\n}*%d", i)
		must(t, s.Commit(t.Context(), store.Change{Space: store.UserSpace(id), ID: 1, Puts: []store.Put{
			{Name: "u}", Data: []byte(id)}, {Name: "history", Data: []byte{0}, TTL: 48*time.Hour + 50*time.Minute},
		}}))
		want["u:"+id+" u} 0s"], want["u:"+id+" history 48h0m0s"] = id, "\x00"
		for j := range 60 {
			member := fmt.Sprint("\x00", j, id)
			index.Adds = append(index.Adds, store.Member{Index: "all", Value: member})
			want[" all 0s "+member] = ""
		}
	}
	must(t, s.Commit(t.Context(), index))
	return want
}

func contents(t testing.TB, s *redis.Store) map[string]string {
	t.Helper()
	all := map[string]string{}
	must(t, s.Dump(t.Context(), func(c store.Change) error {
		for _, p := range c.Puts {
			all[fmt.Sprintf("%s %s %v", c.Space, p.Name, p.TTL.Truncate(time.Hour))] = string(p.Data)
		}
		for _, m := range c.Adds {
			all[fmt.Sprintf("%s %s %v %s", c.Space, m.Index, m.TTL.Truncate(time.Hour), m.Value)] = ""
		}
		return nil
	}))
	return all
}

func wantContents(t testing.TB, s *redis.Store, want map[string]string) {
	t.Helper()
	if got := contents(t, s); !maps.Equal(got, want) {
		t.Fatalf("the store's %d entries are not the %d expected", len(got), len(want))
	}
}

func export(t testing.TB, s *redis.Store) string {
	t.Helper()
	var file strings.Builder
	_, err := backup.Export(t.Context(), s, &file, backup.Options{})
	must(t, err)
	return file.String()
}

func restore(t testing.TB, s *redis.Store, file string, opts backup.Options) error {
	_, err := backup.Import(t.Context(), s, strings.NewReader(file), opts)
	return err
}

func TestDataMovesThroughEverySetup(t *testing.T) {
	t.Parallel()
	from := embedded(t)
	want := fill(t, from, 40)
	for _, setup := range []redistest.Setup{redistest.Single, redistest.Cluster, redistest.Sentinel, redistest.Embedded} {
		into := redistest.Open(t, setup.URL(t))
		var done, total int
		must(t, restore(t, into, export(t, from), backup.Options{Progress: func(d, n int) { done, total = d, n }}))
		if items := 2*40 + 3; done != items || total != items {
			t.Errorf("%s: progress ended at %d of %d, want %d", setup, done, total, items)
		}
		wantContents(t, into, want)
		from = into
	}
}

func TestRestoredLogIsAboveEveryEarlierEvent(t *testing.T) {
	from, into := embedded(t), embedded(t)
	fill(t, from, 1)
	_, err := store.New(into).Sync(t.Context())
	must(t, err)
	file := export(t, from)
	later, err := from.Append(t.Context(), [][]byte{{1}})
	must(t, err)
	must(t, restore(t, into, file, backup.Options{}))
	head, err := store.New(into).Sync(t.Context())
	must(t, err)
	if head.Floor <= later[0] {
		t.Fatalf("the floor %d does not void tokens from before event %d", head.Floor, later[0])
	}
}

func TestLifetimesRunOnWhileTheFileLies(t *testing.T) {
	from, into := embedded(t), embedded(t)
	must(t, from.Commit(t.Context(), store.Change{Space: "s", ID: 1, Puts: []store.Put{
		{Name: "device code", TTL: 10 * time.Minute}, {Name: "day", TTL: 24 * time.Hour}, {Name: "week", TTL: 7*24*time.Hour + 50*time.Minute},
	}}))
	file := export(t, from)
	if strings.Contains(file, "device") {
		t.Errorf("a transient record was exported:\n%s", file)
	}
	clock := testenv.NewClock()
	clock.Advance(48 * time.Hour)
	must(t, restore(t, into, file, backup.Options{Now: clock.Now}))
	wantContents(t, into, map[string]string{"s week 120h0m0s": ""})
}

func TestImportReplacesOnlyWhenToldAndOnlyItsPrefix(t *testing.T) {
	server := redistest.Start(t)
	from, into, neighbour := embedded(t), redistest.Open(t, server.URL()), redistest.Open(t, server.URL()+"?prefix=t2")
	exported, held := fill(t, from, 1), fill(t, into, 3)
	fill(t, neighbour, 3)
	if err := restore(t, into, export(t, from), backup.Options{}); !errors.Is(err, backup.ErrNotEmpty) {
		t.Fatalf("got %v", err)
	}
	wantContents(t, into, held)
	must(t, restore(t, into, export(t, from), backup.Options{Replace: true}))
	wantContents(t, into, exported)
	wantContents(t, neighbour, held)
}

func TestEmptyStoreIsNotExported(t *testing.T) {
	if _, err := backup.Export(t.Context(), embedded(t), io.Discard, backup.Options{}); !errors.Is(err, backup.ErrEmpty) {
		t.Fatalf("got %v", err)
	}
}

func TestBadFileChangesNothing(t *testing.T) {
	s := embedded(t)
	held := fill(t, s, 1)
	good := export(t, s)
	lines := strings.SplitAfter(good, "\n")
	refuse := func(file, cause string) {
		t.Helper()
		err := restore(t, s, file, backup.Options{Replace: true})
		if !errors.Is(err, backup.ErrBadFile) || !strings.Contains(err.Error(), cause) {
			t.Fatalf("got %v, want %q, for\n%s", err, cause, file)
		}
	}
	refuse("", "empty")
	refuse("id,email\n", "not the header")
	refuse(strings.Replace(good, `"version":1`, `"version":2`, 1), "version 2")
	refuse(strings.Replace(good, `"version":1`, `"version":"1"`, 1), "header on line 1 was damaged")
	refuse(lines[0]+lines[1], "cut short")
	refuse(lines[0]+strings.Join(lines[2:], ""), "checksum on line 4")
	refuse(good+good, "line 6 follows")
	refuse(gzipped(good)[:len(gzipped(good))-1], "unexpected EOF")
	for i := range len(good) - 1 {
		refuse(good[:i], "")
		refuse(good[:i]+string([]byte{good[i] ^ 1})+good[i+1:], "")
	}
	wantContents(t, s, held)
}

func gzipped(s string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = io.WriteString(w, s)
	_ = w.Close()
	return b.String()
}

func TestFileSurvivesItsJourney(t *testing.T) {
	from := embedded(t)
	want, file := fill(t, from, 2), export(t, from)
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(file)
	must(t, err)
	for name, variant := range map[string]string{
		"gzip": gzipped(file), "UTF-16": utf16, "byte-order mark": "\ufeff" + file,
		"CRLF and blank lines": strings.ReplaceAll(file, "\n", "\r\n\r\n"), "no last line feed": strings.TrimSpace(file),
	} {
		t.Run(name, func(t *testing.T) {
			into := embedded(t)
			pipe := io.MultiReader(strings.NewReader(variant))
			_, err := backup.Import(t.Context(), into, pipe, backup.Options{})
			must(t, err)
			wantContents(t, into, want)
		})
	}
}

func TestNoNodeServesFromHalfAnImport(t *testing.T) {
	from, into := embedded(t), redistest.New(t)
	want, file := fill(t, from, 5), export(t, from)
	serving := func() error {
		_, err := store.New(into).Sync(t.Context())
		return err
	}
	interrupt := func(replace bool) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		_, err := backup.Import(ctx, into, strings.NewReader(file), backup.Options{Replace: replace, Progress: func(done, _ int) {
			if err := serving(); !errors.Is(err, store.ErrUnavailable) || !strings.Contains(err.Error(), "an import is under way") {
				t.Errorf("during the import: %v", err)
			}
			if done == 5 {
				cancel()
			}
		}})
		if !errors.Is(err, context.Canceled) {
			t.Fatalf("got %v", err)
		}
	}
	interrupt(false)
	wantContents(t, into, nil)
	must(t, serving())

	interrupt(true)
	if serving() == nil {
		t.Fatal("half an import is served")
	}
	must(t, restore(t, into, file, backup.Options{Replace: true}))
	must(t, serving())
	wantContents(t, into, want)
}
