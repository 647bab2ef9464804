package directory_test

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"testing"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/core"
	"github.com/tenure-oidc/tenure/internal/identity/directory"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
	"github.com/tenure-oidc/tenure/sessionmgr"
	"github.com/tenure-oidc/tenure/tokens/revocation"
)

type (
	members  = config.Members
	selected = revocation.Selectors
)

const upstreams = `
upstreams:
  - {id: corp, issuer: "https://corp.example", client_id: tenure, authorization_ttl: 2d, group_map: {eng: writers, sre: ops}}
  - {id: lab, issuer: "https://lab.example", client_id: tenure, authorization_ttl: 5d, group_map: {staff: writers}}
`

// A fixture is a provider, with short ways to its directory.
type fixture struct {
	*providertest.Provider
	t *testing.T
}

func start(t *testing.T, yaml string, options ...providertest.Option) fixture {
	t.Helper()
	return fixture{providertest.Start(t, yaml, options...), t}
}

func (f fixture) people() *directory.People   { return f.App.Core.People }
func (f fixture) catalog() *directory.Catalog { return f.App.Core.Catalog }

// open starts a node that serves nothing, and has yet to declare its entries.
func open(ctx context.Context, cfg *config.Config, backend core.Backend, opts core.Options) *core.Core {
	node, _, err := core.Open(ctx, cfg, backend, opts, sessionmgr.New)
	return must(node, err)
}

// must is for calls that set a test up.
func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func errOf[T any](_ T, err error) error { return err }

func (f fixture) is(err, want error) {
	f.t.Helper()
	if !errors.Is(err, want) {
		f.t.Fatalf("got the error %v, want %v", err, want)
	}
}

func (f fixture) ok(err error) {
	f.t.Helper()
	f.is(err, nil)
}

func (f fixture) equal(got, want any) {
	f.t.Helper()
	if !reflect.DeepEqual(got, want) {
		f.t.Errorf("got %+v, want %+v", got, want)
	}
}

func (f fixture) user(id string) *directory.User { return must(f.people().User(f.t.Context(), id)) }

func (f fixture) client(id string) *directory.Client {
	return must(f.catalog().Client(f.t.Context(), id))
}

func (f fixture) addUser(id string, groups ...string) {
	must(f.people().CreateUser(f.t.Context(), config.User{ID: id, Groups: groups}))
}

func (f fixture) addClient(c config.Client) {
	c.RedirectURIs = []string{providertest.CallbackOf(c.ID)}
	must(f.catalog().CreateClient(f.t.Context(), c))
}

// addDocs adds the project "docs".
func (f fixture) addDocs(roles map[string]members) {
	must(f.catalog().CreateProject(f.t.Context(), config.Project{ID: "docs", Roles: roles}))
}

func (f fixture) login(upstream, subject string, groups ...string) *directory.User {
	return must(f.people().Login(f.t.Context(), upstream, directory.Assertion{Subject: subject, Groups: groups, GroupsKnown: true}))
}

func (f fixture) standing(user, client string) directory.Standing {
	return f.catalog().Rules().Standing(f.user(user), f.client(client), nil, f.Clock.Now())
}

// revokes checks that a change works, and revokes exactly what is wanted.
func (f fixture) revokes(change func() error, want ...selected) {
	f.t.Helper()
	before := must(f.App.Core.DB.Sync(f.t.Context())).Last
	f.ok(change())
	events, _, err := f.App.Core.Feed.Events(f.t.Context(), before, 1000)
	f.ok(err)
	seen := map[selected]bool{}
	for _, e := range events {
		if seen[e.Selectors] = true; !slices.Contains(want, e.Selectors) {
			f.t.Errorf("revoked %+v too", e.Selectors)
		}
	}
	for _, s := range want {
		if !seen[s] {
			f.t.Errorf("did not revoke %+v", s)
		}
	}
}

// audits checks that a change works, and returns what it audited.
func (f fixture) audits(change func() error) (lines []string) {
	f.t.Helper()
	before := len(f.Audit())
	f.ok(change())
	for _, r := range f.Audit()[before:] {
		lines = append(lines, string(r.Action)+" "+r.Kind+" "+r.Target)
	}
	return lines
}

// walk follows a list's cursors to its end.
func walk[T any](q directory.Query, page func(directory.Query) ([]T, string, error), name func(T) string) (names []string) {
	for {
		items, next, err := page(q)
		if must(0, err); len(items) == 0 && q.Cursor != "" || len(items) > q.Limit {
			panic("a page is empty or too long")
		}
		for _, item := range items {
			names = append(names, name(item))
		}
		if q.Cursor = next; next == "" {
			return names
		}
	}
}

func (f fixture) search(text string) []string {
	return walk(directory.Query{Search: text, Limit: 2}, func(q directory.Query) ([]*directory.User, string, error) {
		return f.people().Users(f.t.Context(), q)
	}, func(u *directory.User) string { return u.ID })
}

func (f fixture) membersOf(group string) []string {
	return walk(directory.Query{Limit: 2}, func(q directory.Query) ([]*directory.User, string, error) {
		return f.people().GroupMembers(f.t.Context(), group, q)
	}, func(u *directory.User) string { return u.ID })
}
