package sessionmgr_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/grants"
	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/identity/directory"
	"github.com/tenure-oidc/tenure/internal/testkit/redistest"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
	"github.com/tenure-oidc/tenure/sessionmgr"
	"github.com/tenure-oidc/tenure/tokens"
)

// setUpOnRedis starts a node on a real server that the test can look into.
func setUpOnRedis(t testing.TB) (*fixture, *redistest.Server) {
	t.Helper()
	server := redistest.Start(t)
	return (&fixture{t: t, url: server.URL(), clock: testenv.NewClock()}).node(), server
}

// usage returns the keys that contain part, and the bytes that Redis spends on them.
func usage(t *testing.T, server *redistest.Server, part string) (keys []string, bytes int64) {
	t.Helper()
	for _, key := range server.Keys() {
		if strings.Contains(key, part) {
			keys, bytes = append(keys, key), bytes+server.Client.MemoryUsage(t.Context(), key, 0).Val()
		}
	}
	slices.Sort(keys)
	return keys, bytes
}

func TestServiceJWTsAddNothingToTheStore(t *testing.T) {
	f, server := setUpOnRedis(t)
	mint := func(n int) (keys []string, bytes int64) {
		for range n {
			_, err := f.ClientCredentials(t.Context(), sessionmgr.ServiceRequest{Client: "search"})
			f.must(err)
		}
		return usage(t, server, "")
	}
	keys, bytes := mint(1)
	if keysAfter, bytesAfter := mint(10_000); !slices.Equal(keysAfter, keys) || bytesAfter != bytes {
		t.Errorf("%d keys and %d bytes became %d and %d", len(keys), bytes, len(keysAfter), bytesAfter)
	}
}

func TestAGrantDoesNotGrowWithRefreshes(t *testing.T) {
	f, server := setUpOnRedis(t)
	first := f.tokens(f.signIn("diana"), "wiki", "openid")
	minted := first
	refresh := func(n int) (listed int, bytes int64) {
		for range n {
			minted = f.refresh(minted)
		}
		_, bytes = usage(t, server, "diana")
		return len(f.grant(minted).IssuedToken), bytes
	}
	listed, bytes := refresh(200)
	if listedAfter, bytesAfter := refresh(9_800); listedAfter > listed || bytesAfter > bytes {
		t.Errorf("%d tokens in %d bytes became %d in %d", listed, bytes, listedAfter, bytesAfter)
	}
	_, err := f.tryRefresh("wiki", first.RefreshToken)
	f.wantErr(err, tokens.Spent)
	f.want(tokens.Revoked, minted.RefreshToken)
}

func TestStorageFollowsLiveGrants(t *testing.T) {
	f, server := setUpOnRedis(t)
	for week := range 12 {
		browser := f.signIn("diana")
		offline := f.refresh(f.tokens(browser, "mail", "openid offline_access"))
		f.exchange("search", f.tokens(browser, "wiki", "openid").AccessToken)
		f.authorize(request(browser, "wiki", "openid")) // abandoned
		if week%2 == 0 {
			f.must(f.RevokeGrant(t.Context(), keyOf(offline)))
		}
		f.clock.Advance(7 * day)
		f.sweep()
	}
	for range 2 {
		f.clock.Advance(31 * day)
		f.sweep()
	}
	// Keys with a TTL, which runs on real time, go by themselves.
	var durable []string
	keys, _ := usage(t, server, "diana")
	for _, key := range keys {
		switch ttl := server.Client.TTL(t.Context(), key).Val(); {
		case ttl < 0:
			durable = append(durable, key[strings.LastIndex(key, "}")+1:])
		case ttl > 11*time.Minute:
			t.Errorf("%s is left for %v", key, ttl)
		}
	}
	if fmt.Sprint(durable) != "[cmail csearch cwiki r u]" {
		t.Errorf("durable records: %v", durable)
	}
}

func TestADeletedClientLeavesNothingForGood(t *testing.T) {
	f, server := setUpOnRedis(t)
	ctx, dir := t.Context(), f.core
	credential, _, err := dir.People.CreateCredential(ctx, "diana", directory.CredentialRequest{Name: "backup", Project: "docs", Roles: []string{"editor"}})
	f.must(err)
	_, err = dir.Catalog.CreateClient(ctx, config.Client{ID: "robot", Secret: directory.NewSecret(), GrantTypes: []string{config.GrantClientCredentials}})
	f.must(err)
	for _, client := range []string{credential.ID, "robot"} {
		_, err = f.ClientCredentials(ctx, sessionmgr.ServiceRequest{Client: client})
		f.must(err)
	}
	f.must(dir.Catalog.DeleteCredential(ctx, "diana", credential.ID))
	f.must(dir.Catalog.DeleteClient(ctx, "robot"))
	f.clock.Advance(day)
	f.sweep()
	for _, client := range []string{credential.ID, "robot"} {
		keys, _ := usage(t, server, client)
		for _, key := range keys {
			if server.Client.TTL(ctx, key).Val() < 0 {
				t.Errorf("%s is left for good", key)
			}
		}
	}
}

// revocationCost returns a count of the Redis commands that revoke a token with so many children.
func revocationCost(t testing.TB, descendants int) string {
	f, server := setUpOnRedis(t)
	browser := f.signIn("diana")
	// A refresh token that never rotates has as many children as it has uses.
	a := request(browser, "wiki", "openid")
	a.Terms = &sessionmgr.Terms{UsageRules: grants.Rules{tokens.RefreshToken: {MaxUsage: grants.Unlimited}}}
	first, err := f.redeem("wiki", f.authorize(a).Code)
	f.must(err)
	var last *sessionmgr.Minted
	for range descendants {
		last = f.refresh(first)
	}
	server.Do("CONFIG", "RESETSTAT")
	f.must(f.RevokeTokenValue(t.Context(), first.RefreshToken, true))
	count := server.Info("total_commands_processed")
	f.want(tokens.Revoked, last.AccessToken)
	return count
}

func TestRevocationCostsTheSameHoweverMuchItEnds(t *testing.T) {
	if one, many := revocationCost(t, 1), revocationCost(t, 2_000); one != many {
		t.Errorf("%s commands for one descendant, %s for many", one, many)
	}
}

// Minting this many takes too long for a test.
func BenchmarkRevocationCost(b *testing.B) {
	for b.Loop() {
		b.Logf("%s commands for one descendant, %s for 100,000", revocationCost(b, 1), revocationCost(b, 100_000))
	}
}

func TestLosingAnyOneKeyRevivesNoToken(t *testing.T) {
	f, server := setUpOnRedis(t)
	browser := f.signIn("diana")
	code := f.authorize(request(browser, "wiki", "openid offline_access")).Code
	minted, err := f.redeem("wiki", code)
	f.must(err)
	f.must(f.RevokeTokenValue(t.Context(), minted.RefreshToken, false))
	f.must(f.RevokeTokenValue(t.Context(), minted.AccessToken, false))

	ctx, client := t.Context(), server.Client
	saved := map[string]string{}
	for _, key := range server.Keys() {
		saved[key] = client.Dump(ctx, key).Val()
	}
	for lost := range saved {
		server.Do("FLUSHALL")
		for key, value := range saved {
			if key != lost {
				f.must(client.Restore(ctx, key, 0, value).Err())
			}
		}
		restarted := f.node()
		for _, token := range []string{code, minted.AccessToken, minted.RefreshToken} {
			if restarted.reason(token) == "" {
				t.Errorf("without %s, a dead token is valid", lost)
			}
		}
	}
}

func TestAnOutageIsNeverAVerdict(t *testing.T) {
	f, server := setUpOnRedis(t)
	minted := f.tokens(f.signIn("diana"), "wiki", "openid")
	server.Kill()
	for _, token := range []string{minted.AccessToken, "garbage"} {
		_, err := f.Check(t.Context(), token)
		f.wantErr(err, sessionmgr.ErrUnavailable)
	}
	_, err := f.tryRefresh("wiki", minted.RefreshToken)
	f.wantErr(err, sessionmgr.ErrUnavailable)
	f.wantErr(f.RevokeGrant(t.Context(), keyOf(minted)), sessionmgr.ErrUnavailable)
}
