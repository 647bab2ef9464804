package e2e_test

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"strconv"
	"sync/atomic"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"

	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
	"github.com/tenure-oidc/tenure/tokens/verifier"
)

const notesAPI = "https://notes.example"

// delegation lets a token pass from wiki to first, second and third.
const delegation = `
projects:
  - {id: docs, roles: {editor: {groups: [writers]}}}
clients:
  - {id: wiki, secret: ${SECRET}, project: docs, resources: ["` + notesAPI + `"]}
  - {id: first, secret: ${SECRET}, exchange_from: [wiki], grant_types: &exchange [client_credentials, "urn:ietf:params:oauth:grant-type:token-exchange"]}
  - {id: second, secret: ${SECRET}, exchange_from: [first], grant_types: *exchange}
  - {id: third, secret: ${SECRET}, exchange_from: [second], grant_types: *exchange}
  - {id: api, secret: ${SECRET}, resource_server: true, grant_types: [client_credentials]}
`

func notesLogin(p *providertest.Provider, user string) providertest.Tokens {
	return p.Client("wiki").Login(p.Browser(), user, "scope", "openid groups roles", "resource", notesAPI)
}

func notesHandler(t testing.TB, cfg verifier.Config) http.Handler {
	t.Helper()
	cfg.Audience, cfg.ClientID, cfg.ClientSecret = notesAPI, "api", providertest.Secret
	v, err := verifier.New(t.Context(), cfg)
	if err != nil {
		t.Fatal(err)
	}
	return v.Require("openid")(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))
}

// notes is a resource server that uses the verifier.
type notes struct {
	t   testing.TB
	url string
	// calls is how many requests it has made to the provider, if it is a process.
	calls int
}

func startNotes(t testing.TB, p *providertest.Provider) *notes {
	t.Helper()
	server := httptest.NewServer(notesHandler(t, verifier.Config{Issuer: p.Issuer, Now: p.Clock.Now}))
	t.Cleanup(server.Close)
	return &notes{t: t, url: server.URL}
}

// startNotesProcess runs one that follows the node at the issuer's address.
func startNotesProcess(t testing.TB, p *providertest.Provider) *notes {
	t.Helper()
	addr := fmt.Sprint("127.0.0.1:", testenv.FreePort(t))
	cmd := exec.Command(os.Args[0], "-test.run=^TestVerifierInAnotherProcessRefusesADescendant$", "-test.timeout=5m")
	cmd.Env, cmd.Stderr = append(os.Environ(), "NOTES_ISSUER="+p.Issuer, "NOTES_LISTEN="+addr), os.Stderr
	testenv.Start(t, cmd)
	n := &notes{t: t, url: "http://" + addr}
	n.awaitRefused("none")
	return n
}

type countingTransport struct{ calls atomic.Int64 }

func (c *countingTransport) RoundTrip(r *http.Request) (*http.Response, error) {
	c.calls.Add(1)
	return http.DefaultTransport.RoundTrip(r)
}

// serveNotes is what the test binary does when startNotesProcess runs it.
func serveNotes(t *testing.T, issuer, addr string) {
	transport := new(countingTransport)
	handler := notesHandler(t, verifier.Config{Issuer: issuer, HTTPClient: &http.Client{Transport: transport}})
	t.Fatal(http.ListenAndServe(addr, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Calls", fmt.Sprint(transport.calls.Load()))
		handler.ServeHTTP(w, r)
	})))
}

func (n *notes) check(token string, status int) error {
	req, err := http.NewRequest(http.MethodGet, n.url, nil)
	if err != nil {
		return err
	}
	req.Header.Set("Authorization", "Bearer "+token)
	res, err := http.DefaultClient.Do(req)
	if err != nil {
		return err
	}
	defer res.Body.Close()
	if n.calls, _ = strconv.Atoi(res.Header.Get("Calls")); res.StatusCode != status {
		return fmt.Errorf("the API answered %d (%s), want %d", res.StatusCode, res.Header.Get("WWW-Authenticate"), status)
	}
	return nil
}

func (n *notes) expectAccepted(token string) {
	n.t.Helper()
	if err := n.check(token, http.StatusOK); err != nil {
		n.t.Error(err)
	}
}

func (n *notes) awaitRefused(token string) {
	n.t.Helper()
	testenv.Eventually(n.t, func() error { return n.check(token, http.StatusUnauthorized) })
}

func revokeWithDescendants(p *providertest.Provider, token string) {
	p.Admin(http.MethodPost, "/tokens/revoke", map[string]any{"token": token, "recursive": true}).Expect(http.StatusNoContent)
}

func TestVerifierInAnotherProcessRefusesADescendant(t *testing.T) {
	if issuer := os.Getenv("NOTES_ISSUER"); issuer != "" {
		serveNotes(t, issuer, os.Getenv("NOTES_LISTEN"))
	}
	p := providertest.StartProcess(t, delegation)
	other := p.AddNode()
	api := startNotesProcess(t, p)
	login := notesLogin(p, "diana")
	refreshed := p.Client("wiki").Refresh(login.Refresh).Tokens()
	descendant := p.Client("wiki").Refresh(refreshed.Refresh).Tokens().Access

	before := api.calls
	for range 200 {
		api.expectAccepted(descendant)
	}
	if calls := api.calls - before; before == 0 || calls > 10 {
		t.Errorf("%d calls to the provider at start, and %d during 200 requests", before, calls)
	}
	p.Userinfo(descendant).Expect(http.StatusOK)

	revokeWithDescendants(other, refreshed.Refresh)
	if p.Client("api").Active(descendant) {
		t.Error("the first node still accepts the descendant")
	}
	api.awaitRefused(descendant)
	api.expectAccepted(login.Access) // It descends from the code alone.
}

// BenchmarkRevocationReachesVerifier measures from the admin's request at one
// node to the first refusal by a process that follows another.
func BenchmarkRevocationReachesVerifier(b *testing.B) {
	p := providertest.StartProcess(b, delegation)
	other, api := p.AddNode(), startNotesProcess(b, p)
	var total, slowest time.Duration
	for b.Loop() {
		login := notesLogin(p, "diana")
		descendant := p.Client("wiki").Refresh(login.Refresh).Tokens().Access
		api.expectAccepted(descendant)
		time.Sleep(rand.N(200 * time.Millisecond)) // Or the loop falls into step with the nodes' polls.
		start := time.Now()
		revokeWithDescendants(other, login.Refresh)
		api.awaitRefused(descendant)
		total, slowest = total+time.Since(start), max(slowest, time.Since(start))
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(total.Seconds()*1000/float64(b.N), "mean-ms")
	b.ReportMetric(slowest.Seconds()*1000, "max-ms")
}

func TestExchangeChainDiesFromAnyTokenDownward(t *testing.T) {
	p := providertest.Start(t, delegation)
	api := startNotes(t, p)
	for cut := range 4 {
		// Each link has a sibling, which has the same parent and client.
		login := notesLogin(p, "diana")
		chain, siblings := []string{login.Access}, []string{p.Client("wiki").Refresh(login.Refresh).Tokens().Access}
		for i, client := range []string{"first", "second", "third"} {
			chain = append(chain, p.Client(client).Exchange(chain[i]).Tokens().Access)
			siblings = append(siblings, p.Client(client).Exchange(chain[i]).Tokens().Access)
		}
		revokeWithDescendants(p, chain[cut])
		api.awaitRefused(chain[cut])
		for i := range chain {
			for token, alive := range map[string]bool{chain[i]: i < cut, siblings[i]: i <= cut} {
				status := map[bool]int{true: http.StatusOK, false: http.StatusUnauthorized}[alive]
				if err := api.check(token, status); err != nil || p.Client("api").Active(token) != alive {
					t.Errorf("cut at %d: a token at depth %d should have alive = %v (%v)", cut, i, alive, err)
				}
			}
		}
	}
}

func TestVerifierLearnsOfEveryWayAccessEnds(t *testing.T) {
	for _, change := range [][3]string{
		{"DELETE", "/users/erik/sessions"},
		{"DELETE", "/users/erik/sessions/wiki"},
		{"DELETE", "/users/erik/sessions/first"},
		{"DELETE", "/users/erik/access/wiki"},
		{"POST", "/users/erik/disable"},
		{"PUT", "/users/erik/password", `{"password": "another long passphrase"}`},
		{"DELETE", "/groups/writers/members/erik"},
		{"DELETE", "/users/erik"},
		{"DELETE", "/clients/wiki/sessions"},
		{"POST", "/clients/wiki/disable"},
		{"POST", "/projects/docs/disable"},
		{"POST", "/domains/default/disable"},
	} {
		t.Run(change[0]+" "+change[1], func(t *testing.T) {
			p := providertest.Start(t, delegation)
			p.Admin(http.MethodPost, "/users", map[string]any{"id": "erik", "password": providertest.Password, "groups": []string{"writers"}}).Expect(http.StatusCreated)
			api := startNotes(t, p)
			exchanged := p.Client("first").Exchange(notesLogin(p, "erik").Access).Tokens().Access
			api.expectAccepted(exchanged)
			p.Admin(change[0], change[1], change[2]).Expect(http.StatusNoContent)
			if p.Client("api").Active(exchanged) {
				t.Error("introspection accepts the token")
			}
			api.awaitRefused(exchanged)
		})
	}
}

func TestVerifierDropsAWithdrawnKey(t *testing.T) {
	p := providertest.Start(t, delegation)
	api := startNotes(t, p)
	login := notesLogin(p, "diana")
	api.expectAccepted(login.Access)
	jws, err := jose.ParseSignedCompact(login.Access, []jose.SignatureAlgorithm{jose.ES256})
	if err != nil {
		t.Fatal(err)
	}
	p.AddNode().Admin(http.MethodDelete, "/keys/"+jws.Signatures[0].Header.KeyID, nil).Expect(http.StatusNoContent)
	api.awaitRefused(login.Access)
	api.expectAccepted(p.Client("wiki").Refresh(login.Refresh).Tokens().Access)
}
