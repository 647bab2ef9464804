package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"syscall"
	"testing"

	"github.com/tenure-oidc/tenure/internal/events/audit"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

func TestMetricsAndLogsDescribeTrafficAndHoldNoSecret(t *testing.T) {
	metrics := fmt.Sprintf("127.0.0.1:%d", testenv.FreePort(t))
	p := providertest.StartProcess(t, `
log: {level: debug, format: json}
trusted_proxies: [127.0.0.1]
metrics: {listen: "`+metrics+`"}`, providertest.WithPath("/id"))
	wiki, browser := p.Client("wiki"), p.Browser()
	browser.Header.Set("X-Forwarded-For", "203.0.113.9")
	browser.Header.Set("X-Request-Id", "from-the-proxy")
	code := wiki.Code(browser, "diana")
	tokens := wiki.Redeem(code).Tokens()
	p.Userinfo(tokens.Access).Expect(http.StatusOK)
	refused := p.Get("/made-up-path?access_token=" + tokens.Access).Expect(http.StatusNotFound)
	p.Get("/metrics").Expect(http.StatusNotFound)
	p.Get("/debug/pprof/profile").Expect(http.StatusNotFound)
	p.Get("http://" + metrics + "/debug/pprof/profile?seconds=1").Expect(http.StatusOK)

	scraped := p.Get("http://" + metrics + "/metrics").Expect(http.StatusOK).Body
	for _, series := range []string{
		`tenure_http_requests_total{endpoint="token",status="200"} 1`,
		`tenure_http_requests_total{endpoint="other",status="404"} 3`,
		`tenure_audit_events_total{action="authenticate/login",outcome="success"} 1`,
		`tenure_store_call_duration_seconds_count{call="commit",outcome="ok"} `,
		"tenure_ready 1", "tenure_revocation_events 0", "tenure_deliveries_pending 0",
	} {
		if !strings.Contains(scraped, "\n"+series) {
			t.Errorf("the metrics lack %s", series)
		}
	}

	p.Stop()
	if who := p.Audit(audit.Login)[0].Initiator; who.Address != "203.0.113.9" || who.RequestID != "from-the-proxy" {
		t.Errorf("the login came from %+v", who)
	}
	for line := range strings.Lines(p.Log()) {
		if !json.Valid([]byte(line)) {
			t.Errorf("this line is not JSON: %s", line)
		}
	}
	if want := `"request_id":"` + refused.Header.Get("X-Request-Id") + `"`; !strings.Contains(p.Log(), want) {
		t.Errorf("the log lacks %s", want)
	}
	for _, secret := range []string{code, tokens.Access, tokens.Refresh, providertest.Password, providertest.Secret, "made-up-path"} {
		if strings.Contains(p.Log()+scraped, secret) {
			t.Errorf("the log or the metrics hold %s", secret)
		}
	}
}

// send writes a request's head on a connection of its own.
func send(t *testing.T, p *providertest.Provider, line, headers string) (net.Conn, *bufio.Reader) {
	t.Helper()
	conn, err := net.Dial("tcp", p.Addr)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { conn.Close() })
	credentials := p.Client("api").Request("token_endpoint").Header.Get("Authorization")
	fmt.Fprintf(conn, "%s HTTP/1.1\r\nHost: %s\r\nAuthorization: %s\r\n%s\r\n", line, p.Addr, credentials, headers)
	return conn, bufio.NewReader(conn)
}

func expectStatus(t *testing.T, replies *bufio.Reader, want int) {
	t.Helper()
	res, err := http.ReadResponse(replies, nil)
	if err != nil {
		t.Fatal(err)
	}
	defer res.Body.Close()
	if res.StatusCode != want {
		t.Fatalf("want status %d, got %s", want, res.Status)
	}
}

func TestShutdownFinishesRequestsAndEndsLongPolls(t *testing.T) {
	p := providertest.StartProcess(t, "")
	_, oversized := send(t, p, "GET /healthz", "Cookie: "+strings.Repeat("a", 70<<10)+"\r\n")
	expectStatus(t, oversized, http.StatusRequestHeaderFieldsTooLarge)

	_, poll := send(t, p, "GET /revocations?wait=25", "")
	const form = "grant_type=client_credentials"
	conn, token := send(t, p, "POST /token",
		fmt.Sprintf("Content-Type: application/x-www-form-urlencoded\r\nContent-Length: %d\r\nExpect: 100-continue\r\n", len(form)))
	expectStatus(t, token, http.StatusContinue) // The handler is now waiting for the body.
	p.Get("/readyz").Expect(http.StatusOK)

	if err := p.Process.Signal(syscall.SIGTERM); err != nil {
		t.Fatal(err)
	}
	expectStatus(t, poll, http.StatusServiceUnavailable)
	if _, err := io.WriteString(conn, form); err != nil {
		t.Fatal(err)
	}
	expectStatus(t, token, http.StatusOK)
	<-p.Process.Exited()
	if strings.Contains(p.Log(), "still running") || strings.Contains(p.Log(), "ERROR") {
		t.Error("the shutdown was not clean")
	}
}
