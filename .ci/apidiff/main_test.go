package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const sample = `
-- go.mod
module example.com/m

go 1.26
-- internal/store/store.go
package store

type Query struct{ Space string }
type Head struct{ Last int }
type Limits struct{ Most int }
type Core struct{ Name string }
type Backend interface { Read(Query) error; Close() error }
-- redis/redis.go
package redis

import "example.com/m/internal/store"

type Store struct{ core *store.Core }

func (*Store) Read(store.Query) error { return nil }
func (*Store) Close() error { return nil }
func (*Store) Head() store.Head { return store.Head{} }
func (*Store) Since(store.Head) {}
-- mgr/mgr.go
package mgr

import "example.com/m/internal/store"

const Version = 1

type Store interface{ store.Backend }
type Clock interface{ Now() int }
type Limits = store.Limits
type Key struct{ User string; n int }
type Page[T any] struct{ Items []T }

func (p Page[T]) First() T { return p.Items[0] }
func List() (p Page[Key]) { return }
func New(*store.Core) {}
func Open(Store, Limits) {}
func Use(store.Backend) {}
`

func loadText(t *testing.T, text string) *module {
	t.Helper()
	dir := t.TempDir()
	for _, file := range strings.Split(text, "\n-- ")[1:] {
		name, content, _ := strings.Cut(file, "\n")
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	m, err := load(dir)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestOnlyWhatAnOutsiderCanNoticeIsABreak(t *testing.T) {
	before := loadText(t, sample)
	for _, c := range []struct {
		name  string
		edits []string
		want  string // nothing, if the change is no break
	}{
		{"an addition", []string{"const Version = 1", "const Version, Other = 1, 2", "Most int", "Most, Least int"}, ""},
		{"an internal package moves", []string{"internal/store", "internal/data/store"}, ""},
		{"an uncallable function changes", []string{"New(*store.Core)", "New(int, string)", "Name string", ""}, ""},
		{"hidden methods change together", []string{"Query) error", "Query, int) error"}, ""},
		{"a sealed interface grows", []string{"Close() error }", "Close() error; Head() Head }"}, ""},
		{"a type moves behind an alias", []string{
			"type Key struct{ User string; n int }", "type Key = store.Key", "type Core", "type Key struct{ User string }\ntype Core",
		}, ""},

		{"a function goes", []string{"func Open", "func open"}, "mgr.Open: removed"},
		{"a package moves", []string{"-- redis/", "-- internal/redis/"}, "redis.Store: removed"},
		{"a constant changes", []string{"Version = 1", "Version = 2"}, "mgr.Version: value changed"},
		{"a generic type loses a method", []string{"First()", "Last()"}, "First: removed"},
		{"a struct loses ==", []string{"n int", "n []int"}, "mgr.Key: old is comparable"},
		{"an open interface grows", []string{"Now() int", "Now() int; Stop()"}, "Stop: added"},
		{"an aliased type loses a field", []string{"Most int", ""}, "Most: removed"},
		{"a result loses a field", []string{"Last int", ""}, "Last: removed"},
		{"a function of a result goes", []string{"Since(", "since("}, "Since: removed"},
		{"a function of an alias changes", []string{"Open(Store, Limits)", "Open(Store, *Limits)"}, "mgr.Open: changed"},
		{"a function of an internal interface goes", []string{"func Use", "func use"}, "mgr.Use: removed"},
		{"a function becomes uncallable", []string{"Open(Store, Limits)", "Open(Store, store.Core)"}, "mgr.Open: removed"},
		{"an implementation is left behind", []string{"Read(Query)", "Read(Query, int)"}, "redis.Store: no longer implements mgr.Store"},
	} {
		t.Run(c.name, func(t *testing.T) {
			edited := strings.NewReplacer(c.edits...).Replace(sample)
			if edited == sample {
				t.Fatal("the edit changes nothing")
			}
			got := strings.Join(breaks(before, loadText(t, edited)), "\n")
			if !strings.Contains(got, c.want) || c.want == "" && got != "" {
				t.Errorf("the breaks are %q, want %q", got, c.want)
			}
		})
	}
}
