package directory_test

import (
	"context"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/identity/directory"
	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
	"github.com/tenure-oidc/tenure/internal/testkit/redistest"
)

func TestEmptyAndFalseSettingsSurviveStorage(t *testing.T) {
	f := start(t, "")
	spec := config.Client{
		ID: "app", RedirectURIs: []string{"https://app.example/cb"}, Allow: &members{}, SSO: new(false),
		AccessExpiry: &config.AccessExpiry{}, Tokens: config.Tokens{RefreshGrace: new(config.Duration(0))},
	}
	c := must(f.catalog().CreateClient(t.Context(), spec))
	f.equal(c.Written(), spec)
	f.equal([]any{c.Public(), c.Tokens.AccessTTL}, []any{true, f.Config.Tokens.AccessTTL})
}

func TestAnOldSecretWorksForTheOverlapOnly(t *testing.T) {
	f, ctx := start(t, ""), t.Context()
	f.addClient(config.Client{ID: "app", Secret: providertest.Secret, ResourceServer: true})
	second := must(f.catalog().RotateSecret(ctx, "app", time.Hour))
	third := must(f.catalog().RotateSecret(ctx, "app", 2*time.Hour))
	c := must(f.catalog().UpdateClient(ctx, "app", func(c *config.Client) error { c.Name = "Renamed"; return nil }))
	works := func(after time.Duration) (ok []bool) {
		for _, secret := range []string{providertest.Secret, second, third, ""} {
			ok = append(ok, c.CheckSecret(secret, f.Clock.Now().Add(after)))
		}
		return ok
	}
	f.equal(works(time.Hour-time.Second), []bool{true, true, true, false})
	f.equal(works(time.Hour), []bool{false, true, true, false})
	f.equal(works(2*time.Hour), []bool{false, false, true, false})

	must(f.catalog().RotateSecret(ctx, "app", 0))
	c = f.client("app")
	f.equal(works(0), []bool{false, false, false, false})
}

func TestRedisHoldsNoSecretOrPassword(t *testing.T) {
	server := redistest.Start(t)
	f := start(t, "users: [{id: eve, name: Eve Example, password: ${PASSWORD}}]", providertest.WithRedis(server.URL()))
	f.addClient(config.Client{ID: "app", Secret: providertest.Secret})
	dump := fmt.Sprint(server.Dump())
	f.equal([]bool{strings.Contains(dump, "Eve Example"), strings.Contains(dump, providertest.Secret), strings.Contains(dump, providertest.Password)},
		[]bool{true, false, false})
}

func TestAnotherNodeSeesChangesAtOnce(t *testing.T) {
	f, ctx := start(t, upstreams), t.Context()
	app := f.AddNode().Client("app")
	app.Credentials().Expect(http.StatusUnauthorized)
	must(f.catalog().CreateProject(ctx, config.Project{ID: "docs", Domain: "corp"}))
	must(f.catalog().CreateClient(ctx, config.Client{ID: "app", Project: "docs", Secret: providertest.Secret, GrantTypes: []string{config.GrantClientCredentials}}))
	for id, disable := range map[string]func(context.Context, string, bool) error{
		"app": f.catalog().SetClientDisabled, "docs": f.catalog().SetProjectDisabled, "corp": f.catalog().SetDomainDisabled,
	} {
		token := app.Credentials().Tokens().Access
		f.ok(disable(ctx, id, true))
		f.equal([]bool{app.Credentials().Status == http.StatusOK, f.Client("api").Active(token)}, []bool{false, false})
		f.ok(disable(ctx, id, false))
	}
}

func TestClientsAreFoundByIDOrName(t *testing.T) {
	f := start(t, "")
	f.addClient(config.Client{ID: "Tea", Name: "Team chat"})
	search := func(text string) []string {
		return walk(directory.Query{Search: text, Limit: 1}, func(q directory.Query) ([]*directory.Client, string, error) {
			return f.catalog().Clients(t.Context(), q)
		}, func(c *directory.Client) string { return c.ID })
	}
	f.equal(search("te"), []string{"Tea", "wiki"})
	f.ok(f.catalog().DeleteClient(t.Context(), "Tea"))
	f.equal(search(""), []string{"api", "mail", "wiki"})
}

func TestClientsAndProjectsReferToWhatExists(t *testing.T) {
	f, ctx := start(t, ""), t.Context()
	f.is(errOf(f.catalog().CreateClient(ctx, config.Client{ID: "app", Project: "docs"})), directory.ErrInvalid)
	f.is(errOf(f.catalog().CreateProject(ctx, config.Project{ID: "docs", Domain: "corp"})), directory.ErrInvalid)
	f.addDocs(nil)
	f.addClient(config.Client{ID: "app", Project: "docs"})
	f.is(errOf(f.catalog().CreateClient(ctx, config.Client{ID: "app"})), directory.ErrExists)
	f.is(f.catalog().DeleteProject(ctx, "docs"), directory.ErrInvalid)
	f.revokes(func() error {
		return errOf(f.catalog().UpdateClient(ctx, "app", func(c *config.Client) error { c.Project = ""; return nil }))
	}, selected{ConsumerID: "app"})
	f.ok(f.catalog().DeleteProject(ctx, "docs"))
}

func TestAClientSeesTheGroupsOfItsFilter(t *testing.T) {
	f := start(t, "login: {second_factor_groups: [hidden]}")
	f.addUser("eve", "hidden", "k8s/dev", "k8s", "a-b-c", "a-c", "aba")
	f.addClient(config.Client{ID: "app", GroupFilter: []string{"k8s/*", "a*b*c", "ab*ba"}})
	f.equal(f.standing("eve", "app"), directory.Standing{Allowed: true, Groups: []string{"a-b-c", "k8s/dev"}, SecondFactor: true})
}

func TestACredentialHasOnlyRolesThatItsOwnerHolds(t *testing.T) {
	f, ctx := start(t, ""), t.Context()
	writers := members{Groups: []string{"writers"}}
	f.addDocs(map[string]members{"editor": writers, "reader": writers, "owner": {Users: []string{"bob"}}})
	create := func(req directory.CredentialRequest) (*directory.Client, error) {
		c, _, err := f.people().CreateCredential(ctx, "diana", req)
		return c, err
	}
	good := directory.CredentialRequest{Name: "ci", Project: "docs", Roles: []string{"reader"}}
	for _, spoil := range []func(*directory.CredentialRequest){
		func(r *directory.CredentialRequest) { r.Roles = []string{"reader", "owner"} },
		func(r *directory.CredentialRequest) { r.Roles = nil },
		func(r *directory.CredentialRequest) { r.Project = "other" },
		func(r *directory.CredentialRequest) { r.Name = " " },
		func(r *directory.CredentialRequest) { r.ExpiresAt = f.Clock.Now() },
	} {
		bad := good
		spoil(&bad)
		f.is(errOf(create(bad)), directory.ErrInvalid)
	}
	c := must(create(good))
	f.equal(f.standing("diana", c.ID), directory.Standing{Allowed: true, Roles: []string{"reader"}})
	f.equal(f.standing("bob", c.ID).Allowed, false)

	for range directory.MaxCredentials - 1 {
		must(create(good))
	}
	f.is(errOf(create(good)), directory.ErrInvalid)
	listed, _, err := f.catalog().Clients(ctx, directory.Query{Search: "c"})
	f.equal([]any{len(listed), err}, []any{0, nil})

	f.is(f.catalog().DeleteCredential(ctx, "bob", c.ID), store.ErrNotFound)
	f.is(errOf(f.catalog().RotateSecret(ctx, c.ID, 0)), store.ErrNotFound)
	f.revokes(func() error { return f.catalog().DeleteCredential(ctx, "diana", c.ID) }, selected{UserID: "diana", ConsumerID: c.ID})
	f.equal(len(must(f.catalog().Credentials(ctx, "diana"))), directory.MaxCredentials-1)
	f.ok(f.catalog().DeleteProject(ctx, "docs"))
	f.equal(len(must(f.catalog().Credentials(ctx, "diana"))), 0)
}
