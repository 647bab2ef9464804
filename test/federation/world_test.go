package federation_test

import (
	"encoding/json"
	"fmt"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/config/duration"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

const day = duration.Day

const settings = `
login: {ttl: 30d}
projects: [{id: docs, roles: {editor: {groups: [writers]}}}]
clients:
  - {id: wiki, secret: "${SECRET}", project: docs, skip_consent: true}
  - {id: api, secret: "${SECRET}", resource_server: true, grant_types: [client_credentials]}
upstreams:
  - id: corp
    name: Corporate login
    issuer: CORP
    client_id: tenure
    client_secret: ${SECRET}
    scopes: [openid, profile, email, groups]
    group_map: {eng: writers, sre: oncall}
    authorization_ttl: 2d
  - id: lab
    name: Lab login
    issuer: LAB
    client_id: tenure
    client_secret: ${SECRET}
    scopes: [openid, profile, email, groups]
    groups_claim: org.teams
    group_map: {eng: writers, sre: oncall}
    authorization_ttl: 2d
`

// A world is a provider with two upstreams that both know kim: corp, which is a
// second Tenure, and lab, which is oidc-provider.
type world struct {
	*providertest.Provider
	t        *testing.T
	settings string
	wiki     *providertest.Client

	corp    *providertest.Provider
	labPort int
	teams   string
}

// start runs only the named upstreams. The others are down.
func start(t *testing.T, upstreams ...string) *world {
	t.Helper()
	w := &world{t: t, labPort: testenv.FreePort(t), teams: filepath.Join(t.TempDir(), "teams.json")}
	corpPort := testenv.FreePort(t)
	w.settings = strings.NewReplacer("CORP", loopback(corpPort), "LAB", loopback(w.labPort)).Replace(settings)
	w.Provider = providertest.Start(t, w.settings, providertest.WithPath("/id"))
	w.wiki = w.Client("wiki")
	for _, upstream := range upstreams {
		if upstream == "corp" {
			w.startCorp(corpPort)
		} else {
			w.startLab()
		}
		w.setGroups(upstream)
	}
	return w
}

func loopback(port int) string { return fmt.Sprint("http://127.0.0.1:", port) }

func (w *world) startCorp(port int) {
	client := `clients: [{id: tenure, secret: "${SECRET}", skip_consent: true, redirect_uris: ["` + w.Issuer + `/upstream/corp/callback"]}]`
	w.corp = providertest.Start(w.t, client, providertest.WithPort(port), providertest.WithClock(w.Clock))
	w.corp.Admin(http.MethodPost, "/users", map[string]string{
		"id": "kim", "name": "Kim Berg", "email": "kim@example.com", "password": providertest.Password,
	}).Expect(http.StatusCreated)
}

func (w *world) startLab() {
	node := testenv.Require(w.t, "node")
	testenv.RequireInstalled(w.t, "node_modules/oidc-provider", "test/federation/install")
	port := strconv.Itoa(w.labPort)
	testenv.Start(w.t, exec.Command(node, "upstream.js", port, w.Issuer+"/upstream/lab/callback", providertest.Secret, w.teams))
	testenv.Eventually(w.t, func() error {
		conn, err := net.Dial("tcp", "127.0.0.1:"+port)
		if err != nil {
			return err
		}
		return conn.Close()
	})
}

// setGroups sets kim's groups at an upstream.
func (w *world) setGroups(upstream string, groups ...string) {
	groups = append([]string{}, groups...)
	if upstream == "corp" {
		w.corp.Admin(http.MethodPatch, "/users/kim", map[string]any{"groups": groups}).Expect(http.StatusOK)
		return
	}
	data, _ := json.Marshal(groups)
	if err := os.WriteFile(w.teams, data, 0o600); err != nil {
		w.t.Fatal(err)
	}
}

// signIn answers an upstream's pages as kim, and returns the page after them.
func signIn(page *providertest.Page) *providertest.Page {
	if strings.Contains(page.Body, `name="login"`) {
		page = page.Submit("login", "kim", "password", "any")
	}
	if strings.Contains(page.Body, `value="consent"`) && strings.HasPrefix(page.URL.Path, "/interaction/") {
		return page.Submit()
	}
	return page.SignIn("kim")
}

const scope = "openid profile email groups roles offline_access"

func (w *world) loginWith(b *providertest.Browser, upstream string, params ...string) providertest.Tokens {
	w.t.Helper()
	page := signIn(w.wiki.Authorize(b, append([]string{"scope", scope, "idp_hint", upstream}, params...)...))
	if page.Callback().Get("code") == "" {
		w.t.Fatalf("want a code, got %s", page)
	}
	return w.wiki.Redeem(page.Callback().Get("code")).Tokens()
}

func (w *world) login(upstream string) providertest.Tokens {
	w.t.Helper()
	return w.loginWith(w.Browser(), upstream)
}

func (w *world) sub(tokens providertest.Tokens) string {
	return providertest.Claims(w.t, tokens.ID)["sub"].(string)
}

// memberships returns what the admin API shows, each with the time it has left.
func (w *world) memberships(user string) string {
	w.t.Helper()
	var reply struct{ Memberships []membership }
	w.Admin(http.MethodGet, "/users/"+user, nil).Expect(http.StatusOK).Decode(&reply)
	var lines []string
	for _, m := range reply.Memberships {
		line := m.Group + " " + m.Source
		if !m.ExpiresAt.IsZero() {
			line = fmt.Sprintf("%s %s %gh", m.Group, m.Upstream, m.ExpiresAt.Sub(w.Clock.Now()).Hours())
		}
		lines = append(lines, line)
	}
	return strings.Join(lines, ", ")
}

type membership struct {
	Group, Source, Upstream string
	ExpiresAt               time.Time `json:"expires_at"`
}

// claims returns the groups and roles that an access token gets at userinfo.
func (w *world) claims(tokens providertest.Tokens) string {
	w.t.Helper()
	var info struct{ Groups, Roles []string }
	w.Userinfo(tokens.Access).Expect(http.StatusOK).Decode(&info)
	return fmt.Sprint(info.Groups, info.Roles)
}

func (w *world) equal(got, want any) {
	w.t.Helper()
	if !reflect.DeepEqual(got, want) {
		w.t.Errorf("got %v, want %v", got, want)
	}
}

// eachUpstream runs a test once against each real upstream.
func eachUpstream(t *testing.T, test func(w *world, upstream string)) {
	for upstream, name := range map[string]string{"corp": "Tenure", "lab": "oidc-provider"} {
		t.Run(name, func(t *testing.T) { test(start(t, upstream), upstream) })
	}
}
