// Package compat opens what format version 1 left behind: Redis data, an export, a
// database file, and issued tokens and cookies. A change that breaks these tests breaks
// deployments on upgrade.
//
// The secrets in testdata protect nothing. To add a format version, record it
// into a new directory, keep the old ones, and add its digests to pinned:
//
//	go test ./test/compat -record testdata/v2
//	go test ./test/compat -record testdata/file2
package compat

import (
	"encoding/json"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tenure-oidc/tenure/internal/store/backup"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
	"github.com/tenure-oidc/tenure/internal/testkit/redistest"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func readJSON(t *testing.T, path string, v any) {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	must(t, json.Unmarshal(data, v))
}

func eachVersion(t *testing.T, kind string, test func(t *testing.T, dir string, held issued)) {
	dirs, _ := filepath.Glob(filepath.Join("testdata", kind+"*"))
	if len(dirs) == 0 {
		t.Fatal("there is no fixture")
	}
	for _, dir := range dirs {
		t.Run(filepath.Base(dir), func(t *testing.T) {
			var held issued
			readJSON(t, filepath.Join(dir, issuedFile), &held)
			test(t, dir, held)
		})
	}
}

func (held issued) browser(t *testing.T, p *providertest.Provider) *providertest.Browser {
	t.Helper()
	cookies, err := http.ParseCookie(held.Cookies)
	must(t, err)
	u, err := url.Parse(issuer)
	must(t, err)
	b := p.Browser()
	b.Jar.SetCookies(u, cookies)
	return b
}

func TestStoredDataAndTokensStillWork(t *testing.T) {
	eachVersion(t, "v", func(t *testing.T, dir string, held issued) {
		server := redistest.Start(t)
		var keys []key
		readJSON(t, filepath.Join(dir, redisFile), &keys)
		for _, k := range keys {
			k.write(t, server)
		}
		expectAllData(t, start(t, server.URL(), testenv.ClockAt(held.At)), held)
	})
}

func expectAllData(t *testing.T, p *providertest.Provider, held issued) {
	t.Helper()
	wiki, api := p.Client("wiki"), p.Client("api")

	for name, token := range held.Live {
		if !api.Active(token) {
			t.Errorf("the %s is not active", name)
		}
	}
	for name, token := range held.Revoked {
		if api.Active(token) {
			t.Errorf("the %s is active again", name)
		}
	}
	if got := wiki.Silent(held.browser(t, p)); !got.Has("code") {
		t.Errorf("the login is gone: %v", got)
	}
	wiki.Redeem(held.Code).Tokens()
	successor := wiki.Refresh(held.Refresh).Tokens()
	wiki.Refresh(held.SpentRefresh).ExpectError(http.StatusBadRequest, "invalid_grant")
	if api.Active(successor.Access) {
		t.Error("the replay of a stored chain's spent token revoked nothing")
	}
	p.Pass()
	expectDurableData(t, p, held)
}

func TestExportRestoresAccountsAndNoToken(t *testing.T) {
	eachVersion(t, "v", func(t *testing.T, dir string, held issued) {
		file, err := os.Open(filepath.Join(dir, exportFile))
		must(t, err)
		defer file.Close()
		redisURL, clock := redistest.Start(t).URL(), testenv.ClockAt(held.At)
		_, err = backup.Import(t.Context(), redistest.Open(t, redisURL), file, backup.Options{Now: clock.Now})
		must(t, err)
		p := start(t, redisURL, clock)
		wiki, api := p.Client("wiki"), p.Client("api")

		for _, tokens := range []map[string]string{held.Live, held.Revoked} {
			for name, token := range tokens {
				if api.Active(token) {
					t.Errorf("the %s is active after the restore", name)
				}
			}
		}
		if got := wiki.Silent(held.browser(t, p)); got.Get("error") != "login_required" {
			t.Errorf("the login survived the restore: %v", got)
		}
		wiki.Redeem(held.Code).ExpectError(http.StatusBadRequest, "invalid_grant")
		wiki.Refresh(held.Refresh).ExpectError(http.StatusBadRequest, "invalid_grant")
		p.Pass()
		expectDurableData(t, p, held)
		wiki.Refresh(held.Refresh).ExpectError(http.StatusBadRequest, "invalid_grant")
	})
}

func expectDurableData(t *testing.T, p *providertest.Provider, held issued) {
	t.Helper()
	b := p.Browser()
	if page := signIn(p.Client("wiki"), b, "scope", offline); !page.Callback().Has("code") {
		t.Fatalf("the password or the consent is gone: %s", page)
	}
	claims := providertest.Claims(t, p.Client("wiki").Login(b, user, "scope", offline).Access)
	if roles, _ := json.Marshal(claims["roles"]); string(roles) != `["editor"]` {
		t.Errorf("the roles are %s", roles)
	}
	if sub := providertest.Claims(t, p.Client("pairwise").Login(b, user).ID)["sub"]; sub != held.PairwiseSubject {
		t.Errorf("the pairwise subject is %v, and was %s", sub, held.PairwiseSubject)
	}
	if got := p.Client("unused").Silent(b); got.Get("error") != "access_denied" {
		t.Errorf("lapsed access is back: %v", got)
	}
	p.Client("job").Credentials().Tokens()
	if keys := p.Get(p.Endpoint("jwks_uri")).Body; !strings.Contains(keys, held.KeyID) {
		t.Errorf("the signing key %s is gone", held.KeyID)
	}
	if history := p.Admin(http.MethodGet, "/audit?client=job", nil).Expect(http.StatusOK).Body; !strings.Contains(history, `"create"`) {
		t.Errorf("the history is gone: %s", history)
	}
}
