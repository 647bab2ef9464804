package directory_test

import (
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/core"
	"github.com/tenure-oidc/tenure/internal/events/audit"
	"github.com/tenure-oidc/tenure/internal/identity/directory"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
	"github.com/tenure-oidc/tenure/internal/testkit/redistest"
	"github.com/tenure-oidc/tenure/tokens"
)

const file = `
users:
  - {id: diana, name: Diana, email: d@example.com, password: first password, groups: [writers]}
  - {id: bob, email: b@example.com}
projects: [{id: docs, roles: {editor: {groups: [writers]}}}]
clients: [{id: wiki, secret: "${SECRET}"}, {id: notes, secret: "${SECRET}", project: docs, skip_consent: true}]
`

// edited restarts the provider with pairs of texts in the file replaced.
func (f fixture) edited(pairs ...string) func() error {
	return func() error {
		f.Restart(strings.NewReplacer(pairs...).Replace(file))
		return nil
	}
}

func TestEditingTheFileHasTheEffectsOfAnAdminsChange(t *testing.T) {
	for name, c := range map[string]struct {
		edit []string
		want []selected
	}{
		"nothing":  {},
		"a name":   {edit: []string{"name: Diana", "name: Di"}},
		"emails":   {edit: []string{"d@", "b@", "b@", "d@"}},
		"password": {[]string{"first password", "second password"}, []selected{{UserID: "diana"}}},
		"a group": {[]string{"password, groups: [writers]", "password"}, []selected{
			{UserID: "diana", ConsumerID: "notes", TokenType: tokens.AccessToken, GroupID: "writers"}, {UserID: "diana", ConsumerID: "notes", TokenType: tokens.AccessToken, ProjectID: "docs", RoleID: "editor"},
		}},
		"a role":    {[]string{"{groups: [writers]}", "{users: [bob]}"}, []selected{{UserID: "diana", ConsumerID: "notes", TokenType: tokens.AccessToken, ProjectID: "docs", RoleID: "editor"}}},
		"a user":    {[]string{"id: bob", "id: Bob"}, []selected{{UserID: "bob"}}},
		"a client":  {[]string{"id: wiki", "id: blog"}, []selected{{ConsumerID: "wiki"}}},
		"a project": {[]string{"docs", "books"}, []selected{{ProjectID: "docs"}, {ConsumerID: "notes"}}},
	} {
		t.Run(name, func(t *testing.T) {
			f := start(t, file)
			notes := f.Client("notes")
			page := notes.Authorize(f.Browser(), "scope", "openid groups").Submit("username", "diana", "password", "first password")
			notes.Redeem(page.Callback().Get("code")).Tokens()
			f.revokes(f.edited(c.edit...), c.want...)
			for _, u := range f.Config.Users {
				f.equal(must(f.people().UserByLogin(t.Context(), u.Email)).ID, u.ID)
			}
			f.equal(len(f.search("")), 2)
		})
	}
}

func TestDeclaredEntriesCanOnlyBeDisabled(t *testing.T) {
	f, ctx := start(t, file), t.Context()
	d := f.App.Core
	for _, err := range []error{
		errOf(d.People.SetPassword(ctx, "diana", "another password")), d.People.AddMember(ctx, "g", "diana"), d.People.DeleteUser(ctx, "diana"),
		errOf(d.Catalog.UpdateClient(ctx, "wiki", nil)), errOf(d.Catalog.RotateSecret(ctx, "wiki", 0)), d.Catalog.DeleteClient(ctx, "wiki"),
		errOf(d.Catalog.UpdateProject(ctx, "docs", nil)), d.Catalog.DeleteProject(ctx, "docs"),
	} {
		f.is(err, directory.ErrDeclared)
	}
	f.ok(d.People.SetUserDisabled(ctx, "diana", true))
	f.ok(d.Catalog.SetClientDisabled(ctx, "wiki", true))
	f.ok(d.Catalog.SetProjectDisabled(ctx, "docs", true))
	f.ok(f.edited("name: Diana", "name: Di", "id: wiki", "id: wiki, name: Wiki", "editor", "author")())
	f.equal([]bool{f.user("diana").Disabled, f.client("wiki").Disabled, must(f.catalog().Project(ctx, "docs")).Disabled}, []bool{true, true, true})
}

func TestTheFileLeavesOtherEntriesAlone(t *testing.T) {
	f := start(t, file)
	must(f.people().CreateUser(t.Context(), config.User{ID: "eve", Email: "e@example.com"}))
	f.Restart("users: []")
	f.equal(f.search(""), []string{"eve"})

	cfg := *f.Config
	cfg.Users = []config.User{{ID: "other", Email: "E@example.com"}}
	f.is(open(t.Context(), &cfg, f.Store, core.Options{}).File.Declare(t.Context()), directory.ErrExists)
}

func TestNodesThatStartTogetherWriteEachEntryOnce(t *testing.T) {
	f := start(t, "users: []")
	cfg := *f.Config
	for i := range 50 {
		cfg.Users = append(cfg.Users, config.User{ID: fmt.Sprint("u", i), Email: fmt.Sprint(i, "@example.com")})
	}
	var wg sync.WaitGroup
	for range 4 {
		wg.Go(func() {
			node := open(t.Context(), &cfg, f.Store, core.Options{})
			must(0, node.File.Declare(t.Context()))
			must(node.People.User(t.Context(), "u49"))
		})
	}
	wg.Wait()
	records, _, err := f.App.Core.Audit.History(t.Context(), audit.Query{User: "u7", Limit: 10})
	f.equal([]any{len(records), err, len(f.search("u"))}, []any{1, nil, 50})
}

func TestAnUnchangedFileCostsTheSameWhateverItsSize(t *testing.T) {
	proxy := redistest.NewProxy(t, redistest.Start(t))
	f := start(t, file, providertest.WithRedis(proxy.URL()))
	before := proxy.RoundTrips()
	f.ok(f.App.Core.File.Declare(t.Context()))
	f.equal(proxy.RoundTrips()-before, 2)
}

func BenchmarkFirstStartWith5000Users(b *testing.B) {
	p := providertest.Start(b, "")
	cfg := *p.Config
	for i := range 5000 {
		cfg.Users = append(cfg.Users, config.User{ID: fmt.Sprint("u", i), Email: fmt.Sprint(i, "@example.com"), PasswordHash: cfg.Users[0].PasswordHash})
	}
	for b.Loop() {
		b.StopTimer()
		node := open(b.Context(), &cfg, redistest.New(b), core.Options{})
		b.StartTimer()
		must(0, node.File.Declare(b.Context()))
	}
}
