package directory_test

import (
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/config/duration"
	"github.com/tenure-oidc/tenure/internal/identity/directory"
	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/tokens"
)

const day = duration.Day

func TestARoleLastsAsLongAsItsLongestMembership(t *testing.T) {
	f, ctx := start(t, upstreams), t.Context()
	f.addDocs(map[string]members{"editor": {Groups: []string{"writers"}}, "admin": {Groups: []string{"ops"}}})
	f.addClient(config.Client{ID: "app", Project: "docs", Allow: &members{Groups: []string{"ops", "writers"}}})
	id := f.login("corp", "1", "eng", "sre", "unmapped").ID
	must(f.people().Link(ctx, id, "lab", "x"))
	f.login("lab", "x", "staff")

	t0 := f.Clock.Now()
	f.Clock.Advance(2*day - time.Second)
	f.equal(f.standing(id, "app"), directory.Standing{
		Allowed: true, Until: t0.Add(2 * day), // when the word of the user's own upstream runs out
		Groups: []string{"ops", "writers"}, GroupsUntil: t0.Add(2 * day),
		Roles: []string{"admin", "editor"}, RolesUntil: t0.Add(2 * day),
	})
	f.Clock.Advance(time.Second)
	f.equal(must(f.catalog().Roles(ctx, f.user(id))), []directory.Role{{
		Project: "docs", Name: "editor", Until: t0.Add(5 * day),
		Via: []directory.Membership{{Group: "writers", Source: directory.SourceLogin, Upstream: "lab", LastVerified: t0, Names: []string{"staff"}}},
	}})
	f.Clock.Advance(3 * day)
	ranOut := f.standing(id, "app")
	slices.Sort(ranOut.RolesRanOut)
	f.equal(ranOut, directory.Standing{Refusal: tokens.UpstreamStale, AllowRanOut: true, RolesRanOut: []string{"admin", "editor"}})
}

func TestATokenEndsWhenTheShorterOfTwoMembershipsDoes(t *testing.T) {
	f, ctx := start(t, upstreams), t.Context()
	f.addPerson("eve", "writers")
	must(f.people().Link(ctx, "eve", "corp", "1"))
	f.login("corp", "1", "eng")
	f.Clock.Advance(2*day - time.Minute)
	f.holdToken("eve", "wiki")
	f.revokes(func() error { return f.people().RemoveMember(ctx, "writers", "eve") })
	f.Clock.Advance(59 * time.Second)
	f.revokes(func() error { return f.App.Pass(ctx) })
	f.Clock.Advance(2 * time.Second)
	f.revokes(func() error { return f.App.Pass(ctx) }, selected{UserID: "eve", ConsumerID: "wiki", TokenType: tokens.AccessToken, GroupID: "writers"})
}

func TestFirstLoginsThatRaceMakeOneUser(t *testing.T) {
	f := start(t, upstreams)
	var wg sync.WaitGroup
	for range 8 {
		wg.Go(func() { f.login("corp", "same") })
	}
	wg.Wait()
	f.login("corp", "SAME")
	f.equal(len(f.search("corp-")), 2)
}

func TestLinkAndUnlink(t *testing.T) {
	f, ctx := start(t, upstreams), t.Context()
	first := f.login("corp", "1", "eng").ID
	f.is(errOf(f.people().Link(ctx, "bob", "corp", "1")), directory.ErrExists)
	f.is(errOf(f.people().Link(ctx, first, "corp", "2")), directory.ErrExists)
	f.is(errOf(f.people().Link(ctx, "bob", "nowhere", "1")), store.ErrNotFound)

	f.revokes(func() error { return errOf(f.people().Unlink(ctx, first, "corp")) }, selected{UserID: first})
	f.equal(len(f.user(first).Memberships), 0)
	f.equal(f.standing(first, "wiki").Refusal, tokens.UpstreamStale)
	second := f.login("corp", "1").ID
	f.equal(second == first, false)

	f.ok(f.people().DeleteUser(ctx, second))
	must(f.people().Link(ctx, "bob", "corp", "1"))
	f.is(errOf(f.people().Link(ctx, "diana", "corp", "1")), directory.ErrExists)
	bob := f.login("corp", "1", "eng")
	f.equal([]any{bob.ID, bob.Name, len(bob.Memberships)}, []any{"bob", "Bob Example", 1})
}

func TestWhatRestsOnARemovedUpstreamHasExpired(t *testing.T) {
	f := start(t, upstreams)
	id := f.login("corp", "1", "eng").ID
	f.Restart("")
	f.equal(f.standing(id, "wiki"), directory.Standing{Allowed: true, Refusal: tokens.UpstreamStale})
}

const provisioning = `
upstreams:
  - {id: corp, issuer: "https://corp.example", client_id: tenure, group_map: {eng: writers}, scim: {token: scim-0123456789abcdefghijklmnopqrstuvwxyz}}
`

func TestSCIMLosesALinkedUserWhoIsUnlinked(t *testing.T) {
	f, ctx := start(t, provisioning), t.Context()
	up := f.Config.Upstream("corp")
	f.addUser("finn")
	must(f.people().Link(ctx, "finn", "corp", "1"))
	f.ok(f.people().Provision(ctx, up, "finn", directory.Provision{Key: "1"}))
	f.ok(f.people().ProvisionGroups(ctx, up, "finn", []string{"eng"}))

	finn := must(f.people().Unlink(ctx, "finn", "corp"))
	f.equal([]any{finn.ManagedBy, len(finn.Identities), len(finn.Memberships)}, []any{"", 0, 0})
	f.is(f.people().Provision(ctx, up, "finn", directory.Provision{Key: "2"}), store.ErrNotFound)
}

func TestSCIMMembershipsEndWhenNobodyKeepsThem(t *testing.T) {
	f, ctx := start(t, provisioning), t.Context()
	up := f.Config.Upstream("corp")
	f.ok(f.people().Provision(ctx, up, "corp-1", directory.Provision{Key: "1", New: true}))
	f.ok(f.people().ProvisionGroups(ctx, up, "corp-1", []string{"eng"}))
	f.equal(f.standing("corp-1", "wiki").Groups, []string{"writers"})
	for _, settings := range []string{upstreams, ""} {
		f.Restart(settings)
		f.equal(len(f.standing("corp-1", "wiki").Groups), 0)
	}
}

func TestOddClaimsNeitherStopALoginNorBecomeOne(t *testing.T) {
	f, ctx := start(t, upstreams), t.Context()
	u := must(f.people().Login(ctx, "corp", directory.Assertion{Subject: "1", Profile: config.User{
		Name: "a\x00b", Email: "new@example.com", Profile: map[string]string{"birthdate": "soon", "preferred_username": "diana"},
	}}))
	f.equal(u.Written(), config.User{ID: u.ID, Email: "new@example.com", Profile: map[string]string{"preferred_username": "diana"}})
	f.equal(must(f.people().UserByLogin(ctx, "diana")).ID, "diana")
	f.is(errOf(f.people().UserByLogin(ctx, "new@example.com")), store.ErrNotFound)
}
