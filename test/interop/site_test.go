package interop_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

// renewEverySecond suits a client that renews a minute ahead. Its tokens are
// soon due, yet do not expire while a loaded machine stalls.
const renewEverySecond = "tokens: {access_ttl: 61s}"

func requireInstalled(t *testing.T, path string) string {
	t.Helper()
	return testenv.RequireInstalled(t, path, "test/interop/install")
}

// A site is a relying party, which its provider knows as the client "app".
type site struct {
	t         *testing.T
	provider  *providertest.Provider
	port, url string
	// approve answers the provider's pages, and returns to the site.
	approve func(b *providertest.Browser, page *providertest.Page, user string)
}

// newSite starts the provider. The settings are the client's, in which ${SITE}
// is the site's address.
func newSite(t *testing.T, settings ...string) *site {
	t.Helper()
	s := &site{t: t, port: strconv.Itoa(testenv.FreePort(t))}
	s.url, s.approve = "http://127.0.0.1:"+s.port, s.approveCode
	s.provider = providertest.StartProcess(t, `
users:
  - {id: diana, email: diana@example.com, email_verified: true}
  - {id: bob, email: bob@example.com, email_verified: true}
clients:
  - {id: api, secret: "${SECRET}", grant_types: [client_credentials], resource_server: true}
  - id: app
    `+strings.ReplaceAll(strings.Join(settings, "\n    "), "${SITE}", s.url))
	return s
}

// start runs the relying party until the test ends, and waits until it listens.
func (s *site) start(cmd *exec.Cmd, env ...string) *testenv.Process {
	s.t.Helper()
	output, err := os.Create(filepath.Join(s.t.TempDir(), "output"))
	if err != nil {
		s.t.Fatal(err)
	}
	defer output.Close()
	s.showOnFailure(output.Name())
	cmd.Stdout, cmd.Stderr = output, output
	// Nothing is inherited: a proxy's address would take requests off this machine.
	cmd.Env = append([]string{"ISSUER=" + s.provider.Issuer, "PORT=" + s.port, "CLIENT_SECRET=" + providertest.Secret}, env...)
	process := testenv.Start(s.t, cmd)
	process.Await(s.t, func() error {
		conn, err := net.Dial("tcp", "127.0.0.1:"+s.port)
		if err != nil {
			return err
		}
		return conn.Close()
	})
	return process
}

func (s *site) showOnFailure(log string) {
	s.t.Cleanup(func() {
		if text, err := os.ReadFile(log); err == nil && s.t.Failed() {
			s.t.Logf("the relying party's %s:\n%s", filepath.Base(log), text)
		}
	})
}

// An identity is what a site's page shows.
type identity struct {
	Email string `json:"email"`
	Token string `json:"access_token"`
}

// startUpstream runs the page behind a proxy, which passes the identity in headers.
func startUpstream(t *testing.T, emailHeader, tokenHeader string) (url string) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if err := json.NewEncoder(w).Encode(identity{r.Header.Get(emailHeader), r.Header.Get(tokenHeader)}); err != nil {
			t.Error(err)
		}
	}))
	t.Cleanup(server.Close)
	return server.URL
}

// A visitor is a user's browser.
type visitor struct {
	*site
	user    string
	browser *providertest.Browser
	token   string // the last that the site showed
}

func (s *site) signIn(user string) *visitor {
	s.t.Helper()
	v := &visitor{site: s, user: user, browser: s.provider.Browser()}
	v.signIn()
	return v
}

func (v *visitor) signIn() {
	v.t.Helper()
	v.approve(v.browser, v.browser.Get(v.url+"/login"), v.user)
	v.expectAccess()
}

func (s *site) approveCode(b *providertest.Browser, page *providertest.Page, user string) {
	s.t.Helper()
	page = page.SignIn(user)
	if !page.Callback().Has("code") {
		s.t.Fatalf("want a code, got %s", page)
	}
	b.Get(page.Location().String()).Expect(http.StatusOK)
}

// visit reports whether the site still has a session. It follows no redirect,
// so a new login cannot pass for a renewal.
func (v *visitor) visit() (admitted bool) {
	v.t.Helper()
	client := *v.provider.HTTP
	client.Jar = v.browser.Jar
	req := v.provider.Request(http.MethodGet, v.url+"/", nil)
	req.Header.Set("Accept", "text/html")
	res, err := client.Do(req)
	if err != nil {
		v.t.Fatal(err)
	}
	defer res.Body.Close()
	if res.StatusCode == http.StatusUnauthorized || res.StatusCode == http.StatusFound {
		return false
	}
	body, err := io.ReadAll(res.Body)
	var shown identity
	if err := errors.Join(err, json.Unmarshal(body, &shown)); err != nil || shown.Email != v.user+"@example.com" || shown.Token == "" {
		v.t.Fatalf("want the page of %s, got %s %v: %s", v.user, res.Status, res.Header, body)
	}
	v.token = shown.Token
	return true
}

func (v *visitor) introspect() *providertest.Reply {
	v.t.Helper()
	return v.provider.Client("api").Introspect(v.token).Expect(http.StatusOK)
}

func (v *visitor) expectAccess() {
	v.t.Helper()
	if !v.visit() {
		v.t.Fatalf("%s has no session at the site", v.user)
	}
	if got := v.introspect().JSON(); got["active"] != true || got["sub"] != v.user || got["client_id"] != "app" {
		v.t.Fatalf("the token of %s is %v", v.user, got)
	}
}

func (v *visitor) awaitRenewal() {
	v.t.Helper()
	old := v.token
	testenv.Eventually(v.t, func() error {
		if v.expectAccess(); v.token == old {
			return errors.New("the site has not renewed its token")
		}
		return nil
	})
}

// awaitRefusal also checks that the site gets no further token in the meantime.
func (v *visitor) awaitRefusal() {
	v.t.Helper()
	if got := v.introspect().JSON(); got["active"] != false {
		v.t.Fatalf("the token of %s is still %v", v.user, got)
	}
	dead := v.token
	testenv.Eventually(v.t, func() error {
		if !v.visit() {
			return nil
		}
		if v.token != dead {
			v.t.Fatal("the site renewed a session that has ended")
		}
		return fmt.Errorf("the site still admits %s", v.user)
	})
	if v.visit() {
		v.t.Fatalf("the site refused %s only once", v.user)
	}
}

func (v *visitor) revoke() {
	v.t.Helper()
	v.provider.Admin(http.MethodDelete, "/users/"+v.user+"/sessions/app", nil).Expect(http.StatusNoContent)
}

// logInRenewAndRevoke is what every relying party must get through. It returns
// diana, who has started a new session.
func (s *site) logInRenewAndRevoke() *visitor {
	s.t.Helper()
	diana, bob := s.signIn("diana"), s.signIn("bob")
	diana.awaitRenewal()
	diana.awaitRenewal() // This one needs what the first returned.

	diana.revoke()
	diana.awaitRefusal()
	bob.awaitRenewal()

	diana.signIn()
	return diana
}
