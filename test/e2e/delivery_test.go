package e2e_test

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"

	"github.com/tenure-oidc/tenure/internal/config/duration"
	"github.com/tenure-oidc/tenure/internal/events/audit"
	"github.com/tenure-oidc/tenure/internal/events/delivery"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

// An inbox is the server of a client or webhook. It keeps what it accepts.
type inbox struct {
	url     string
	down    atomic.Bool // it then drops connections
	dropped atomic.Int32

	mu       sync.Mutex
	accepted []letter
}

type letter struct {
	header http.Header
	body   string
}

func newInbox(t *testing.T) *inbox {
	in := new(inbox)
	server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		if in.down.Load() {
			in.dropped.Add(1)
			panic(http.ErrAbortHandler)
		}
		body, _ := io.ReadAll(r.Body)
		in.mu.Lock()
		defer in.mu.Unlock()
		in.accepted = append(in.accepted, letter{r.Header, string(body)})
	}))
	t.Cleanup(server.Close)
	in.url = server.URL
	return in
}

func (in *inbox) letters() []letter {
	in.mu.Lock()
	defer in.mu.Unlock()
	return slices.Clone(in.accepted)
}

func (in *inbox) asWiki(more string) string {
	return fmt.Sprintf(`clients: [{id: wiki, secret: ${SECRET}, backchannel_logout_uri: %q, %s}, {id: mail, secret: ${SECRET}}]`+"\n", in.url, more)
}

// expectLogouts holds that exactly one valid logout token came for the login of each ID token.
func (in *inbox) expectLogouts(t *testing.T, p *providertest.Provider, logins ...providertest.Tokens) {
	t.Helper()
	ctx := oidc.ClientContext(t.Context(), p.HTTP)
	// Their expiry is not checked, since some tests move the provider's clock.
	check := oidc.NewVerifier(p.Issuer, oidc.NewRemoteKeySet(ctx, p.Endpoint("jwks_uri")), &oidc.Config{ClientID: "wiki", SkipExpiryCheck: true})
	session := func(jwt string) string {
		claims := providertest.Claims(t, jwt)
		return fmt.Sprint(claims["sub"], " ", claims["sid"])
	}
	var got, want []string
	for _, l := range in.letters() {
		form, _ := url.ParseQuery(l.body)
		if _, err := check.Verify(ctx, form.Get("logout_token")); err != nil {
			t.Fatal(err)
		}
		got = append(got, session(form.Get("logout_token")))
	}
	for _, login := range logins {
		want = append(want, session(login.ID))
	}
	slices.Sort(got)
	if slices.Sort(want); !slices.Equal(got, want) {
		t.Errorf("logout tokens came for %q, want %q", got, want)
	}
}

func TestEveryWayASessionEndsSendsBackChannelLogout(t *testing.T) {
	type scene struct {
		*providertest.Provider
		laptop *providertest.Browser
		login  providertest.Tokens // at the laptop
		claim  map[string]any      // its access token's private claim
	}
	admin := func(method, path string, body any) func(scene) {
		return func(s scene) {
			path := strings.NewReplacer("SID", fmt.Sprint(s.claim["sid"]), "GRANT", fmt.Sprint(s.claim["grant"])).Replace(path)
			if reply := s.Admin(method, path, body); reply.Status >= 300 {
				t.Errorf("got %s", reply)
			}
		}
	}
	for name, tc := range map[string]struct {
		end     func(scene)
		devices int // how many of the two logins it ends
	}{
		"logout": {func(s scene) {
			s.laptop.Get(s.Endpoint("end_session_endpoint") + "?id_token_hint=" + s.login.ID).Expect(http.StatusOK)
		}, 1},
		"login revoked":           {admin("DELETE", "/users/erik/logins/SID", nil), 1},
		"grant revoked":           {admin("DELETE", "/users/erik/sessions/wiki/GRANT", nil), 1},
		"client session revoked":  {admin("DELETE", "/users/erik/sessions/wiki", nil), 2},
		"user session revoked":    {admin("DELETE", "/users/erik/sessions", nil), 2},
		"revoked in bulk":         {admin("DELETE", "/clients/wiki/sessions", nil), 2},
		"event for the domain":    {admin("POST", "/revocations", `{"domain_id": "default"}`), 2},
		"user disabled":           {admin("POST", "/users/erik/disable", nil), 2},
		"user deleted":            {admin("DELETE", "/users/erik", nil), 2},
		"client disabled":         {admin("POST", "/clients/wiki/disable", nil), 2},
		"password changed":        {admin("PUT", "/users/erik/password", `{"password": "another long passphrase"}`), 2},
		"access withdrawn":        {admin("DELETE", "/users/erik/access/wiki", nil), 2},
		"no longer allowed":       {admin("DELETE", "/groups/writers/members/erik", nil), 2},
		"access lapsed":           {func(s scene) { s.Clock.Advance(2*duration.Day + time.Minute) }, 2},
		"other client's sessions": {admin("DELETE", "/clients/mail/sessions", nil), 0},
	} {
		t.Run(name, func(t *testing.T) {
			in := newInbox(t)
			p := providertest.Start(t, in.asWiki("access_expiry: {after: 2d}, allow: {groups: [writers]}")+"login: {ttl: 30d}")
			p.Admin(http.MethodPost, "/users", map[string]any{"id": "erik", "password": providertest.Password, "groups": []string{"writers"}}).Expect(http.StatusCreated)
			laptop := p.Browser()
			logins := []providertest.Tokens{p.Client("wiki").Login(laptop, "erik"), p.Client("wiki").Login(p.Browser(), "erik")}
			p.Pass()
			in.expectLogouts(t, p)
			tc.end(scene{p, laptop, logins[0], providertest.Claims(t, logins[0].Access)["tenure"].(map[string]any)})
			for range 2 {
				p.Pass()
				p.Clock.Advance(time.Minute)
			}
			in.expectLogouts(t, p, logins[:tc.devices]...)
		})
	}
}

func TestTimeOutSendsBackChannelLogoutWithThePairwiseSubject(t *testing.T) {
	in := newInbox(t)
	p := providertest.Start(t, in.asWiki("subject_type: pairwise")+"login: {ttl: 1h}")
	early := p.Client("wiki").Login(p.Browser(), "diana")
	p.Clock.Advance(30 * time.Minute)
	p.Client("wiki").Login(p.Browser(), "diana")
	p.Clock.Advance(31 * time.Minute)
	p.Pass()
	in.expectLogouts(t, p, early)
}

func failedDeliveries(p *providertest.Provider) []delivery.Delivery {
	var page struct{ Items []delivery.Delivery }
	p.Admin(http.MethodGet, "/deliveries", nil).Expect(http.StatusOK).Decode(&page)
	return page.Items
}

func TestAdminSeesAndRetriesALogoutThatDidNotArrive(t *testing.T) {
	in := newInbox(t)
	in.down.Store(true)
	p := providertest.Start(t, in.asWiki(""))
	browser := p.Browser()
	login := p.Client("wiki").Login(browser, "diana")
	browser.Get(p.Endpoint("end_session_endpoint") + "?id_token_hint=" + login.ID).Expect(http.StatusOK)
	if in.dropped.Load() != 0 {
		t.Error("the user waited for the client")
	}
	p.Pass()
	p.Clock.Advance(4 * duration.Day)
	p.Pass()
	failed := failedDeliveries(p)
	if len(failed) != 1 || !failed[0].GivenUp || failed[0].Target != "wiki" || failed[0].User != "diana" || failed[0].LastError == "" {
		t.Fatalf("the admin sees %+v", failed)
	}
	in.down.Store(false)
	p.Admin(http.MethodPost, "/deliveries/"+failed[0].ID+"/retry", nil).Expect(http.StatusNoContent)
	p.Pass()
	in.expectLogouts(t, p, login)
	p.Admin(http.MethodPost, "/deliveries/"+failed[0].ID+"/retry", nil).Expect(http.StatusNotFound)
}

func TestLogoutsArriveThoughTheClientWasDownAndTheNodeWasKilled(t *testing.T) {
	in := newInbox(t)
	in.down.Store(true)
	p := providertest.StartProcess(t, in.asWiki(""))
	var logins []providertest.Tokens
	for range 3 {
		logins = append(logins, p.Client("wiki").Login(p.Browser(), "diana"))
	}
	p.Admin(http.MethodDelete, "/users/diana/sessions", nil).Expect(http.StatusNoContent)
	awaitFailures := func(node *providertest.Provider, n int) {
		testenv.Eventually(t, func() error {
			if failed := failedDeliveries(node); len(failed) != n {
				return fmt.Errorf("the failed deliveries are %+v, want %d", failed, n)
			}
			return nil
		})
	}
	awaitFailures(p, 3)
	p.Process.Kill()

	other := p.AddNode()
	in.down.Store(false)
	awaitFailures(other, 0)
	in.expectLogouts(t, other, logins...)
}

func TestWebhookReportsChosenEventsAndIsSigned(t *testing.T) {
	in := newInbox(t)
	p := providertest.Start(t, fmt.Sprintf(`
webhooks: [{id: siem, url: %q, secret: ${SECRET}, events: [revoke/replay, monitor/access/lapsing, disable/access/lapsed]}]
clients: [{id: wiki, secret: ${SECRET}, access_expiry: {after: 10d, warn_before: 2d}}]`, in.url))
	wiki := p.Client("wiki")
	code := wiki.Code(p.Browser(), "diana")
	wiki.Redeem(code).Tokens()
	wiki.Redeem(code).ExpectError(http.StatusBadRequest, "invalid_grant")
	for _, wait := range []time.Duration{0, 9 * duration.Day, 0, 2 * duration.Day, 0} {
		p.Clock.Advance(wait)
		p.Pass()
	}
	var types []string
	for _, l := range in.letters() {
		mac := hmac.New(sha256.New, []byte(providertest.Secret))
		fmt.Fprintf(mac, "%s.%s.%s", l.header.Get("Webhook-Id"), l.header.Get("Webhook-Timestamp"), l.body)
		var message struct {
			Type string
			Data audit.Record
		}
		err := json.Unmarshal([]byte(l.body), &message)
		if err != nil || message.Data.User != "diana" || l.header.Get("Webhook-Signature") != "v1,"+base64.StdEncoding.EncodeToString(mac.Sum(nil)) {
			t.Errorf("got %s with %v (%v)", l.body, l.header, err)
		}
		types = append(types, message.Type)
	}
	if want := []string{"revoke.replay", "monitor.access.lapsing", "disable.access.lapsed"}; !slices.Equal(types, want) {
		t.Errorf("got %v, want %v", types, want)
	}
}
