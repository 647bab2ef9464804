package storetest

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/store/backup"
)

// Space is where the helpers read and write.
const Space store.Space = "u:diana"

// Must ends the test if there is an error.
func Must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Equal ends the test unless two values are deeply equal.
func Equal[T any](t testing.TB, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("%s: got %#v, want %#v", what, got, want)
	}
}

// WantError ends the test unless err is, or wraps, want.
func WantError(t testing.TB, err, want error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Fatalf("got error %v, want %v", err, want)
	}
}

// NewID returns an id for a change.
func NewID() store.Version { return store.Version(rand.Uint64() | 1) }

// Commit applies a change to Space, unless it names another.
func Commit(t testing.TB, s Store, c store.Change) store.Version {
	t.Helper()
	if c.Space == "" {
		c.Space = Space
	}
	c.ID = NewID()
	Must(t, s.Commit(t.Context(), c))
	return c.ID
}

// Put writes one record that lasts.
func Put(name, data string) []store.Put { return []store.Put{{Name: name, Data: []byte(data)}} }

// Get reads a record of Space.
func Get(t testing.TB, s Store, name string) store.Record {
	t.Helper()
	res, err := s.Read(t.Context(), store.Query{Space: Space, Records: []string{name}})
	Must(t, err)
	return res.Records[0]
}

// Page reads a range of Space.
func Page(t testing.TB, s Store, r store.Range) store.Page {
	t.Helper()
	res, err := s.Read(t.Context(), store.Query{Space: Space, Ranges: []store.Range{r}})
	Must(t, err)
	return res.Pages[0]
}

// Head reads the log's head.
func Head(t testing.TB, s Store) store.Head {
	t.Helper()
	res, err := s.Read(t.Context(), store.Query{Space: Space, Records: []string{"any"}, Head: true})
	Must(t, err)
	return res.Head
}

// Append adds n entries to the log.
func Append(t testing.TB, s Store, n int) (entries []store.Entry) {
	t.Helper()
	var data [][]byte
	for i := range n {
		data = append(data, fmt.Appendf(nil, "\x00entry %d", i))
	}
	ids, err := s.Append(t.Context(), data)
	Must(t, err)
	for i, id := range ids {
		entries = append(entries, store.Entry{ID: id, Data: data[i]})
	}
	return entries
}

// EntriesAfter reads the log.
func EntriesAfter(t testing.TB, s Store, after uint64, limit int) []store.Entry {
	t.Helper()
	entries, _, err := s.Entries(t.Context(), after, limit)
	Must(t, err)
	return entries
}

// Fill writes n records and an index of them, every other record with a lifetime.
// It returns what Contents then would.
func Fill(t testing.TB, s Store, n int) map[string]string {
	t.Helper()
	var c store.Change
	want := map[string]string{}
	for i := range n {
		name, ttl := fmt.Sprint("r\x00\xff", i), []time.Duration{store.Forever, 30 * time.Minute}[i%2]
		c.Puts = append(c.Puts, store.Put{Name: name, Data: fmt.Append(nil, "data ", i), TTL: ttl})
		c.Adds = append(c.Adds, store.Member{Index: "all", Value: name, TTL: 5 * time.Hour})
	}
	c.Space = Space
	describe(c, want)
	Commit(t, s, c)
	return want
}

// Contents describes each record and member, with its lifetime to ten minutes.
func Contents(t testing.TB, s backup.Source) map[string]string {
	t.Helper()
	all := map[string]string{}
	Must(t, s.Dump(t.Context(), func(c store.Change) error {
		describe(c, all)
		return nil
	}))
	return all
}

func describe(c store.Change, into map[string]string) {
	lasts := func(ttl time.Duration) string {
		if ttl == store.Forever {
			return "for ever"
		}
		return fmt.Sprint("for ", ttl.Round(10*time.Minute))
	}
	for _, p := range c.Puts {
		into[fmt.Sprintf("%s/%s", c.Space, p.Name)] = string(p.Data) + " " + lasts(p.TTL)
	}
	for _, m := range c.Adds {
		into[fmt.Sprintf("%s/%s/%s", c.Space, m.Index, m.Value)] = lasts(m.TTL)
	}
}

// Refuses fails the test unless the store refuses, for that cause, all that a node needs to serve.
func Refuses(t testing.TB, s Store, cause error) {
	t.Helper()
	_, readErr := s.Read(t.Context(), store.Query{Space: store.Catalog, Head: true})
	_, appendErr := s.Append(t.Context(), [][]byte{{1}})
	_, _, entriesErr := s.Entries(t.Context(), 0, 1)
	for _, err := range []error{readErr, appendErr, entriesErr, s.Void(t.Context(), 1<<52)} {
		WantError(t, err, store.ErrUnavailable)
		WantError(t, err, cause)
	}
}
