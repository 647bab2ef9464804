package e2e_test

import (
	"bytes"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
	"github.com/tenure-oidc/tenure/internal/testkit/redistest"
)

const deviceApps = `
clients:
  - {id: tv, name: Living room TV, skip_consent: true, access_expiry: {after: 1h}, grant_types: ["` + config.GrantDevice + `", refresh_token]}
  - {id: radio, grant_types: ["` + config.GrantDevice + `"]}
  - {id: wiki, secret: ${SECRET}}`

// A waitingDevice has asked for access.
type waitingDevice struct {
	DeviceCode string `json:"device_code"`
	UserCode   string `json:"user_code"`
	URI        string `json:"verification_uri"`
	Complete   string `json:"verification_uri_complete"`
	Interval   int    `json:"interval"`
	ExpiresIn  int    `json:"expires_in"`
}

func startDevice(p *providertest.Provider) (d waitingDevice) {
	p.Do(p.Client("tv").Request("device_authorization_endpoint", "scope", "openid offline_access")).Expect(http.StatusOK).Decode(&d)
	return d
}

func (d waitingDevice) poll(p *providertest.Provider, client string, params ...string) *providertest.Reply {
	return p.Do(p.Client(client).Request("token_endpoint", append(params, "grant_type", config.GrantDevice, "device_code", d.DeviceCode)...))
}

// question takes a new browser as far as the page that asks diana.
func (d waitingDevice) question(p *providertest.Provider) *providertest.Page {
	return p.Browser().Get(d.Complete).Submit().Submit("username", "diana", "password", providertest.Password)
}

func TestDeviceGetsTokensOnceTheUserApproves(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, deviceApps)
	d := startDevice(p)
	typed := " " + strings.ToLower(strings.ReplaceAll(d.UserCode, "-", " "))
	question := p.Browser().Get(d.URI).Submit("user_code", typed).Submit("username", "diana", "password", providertest.Password)
	question.ExpectText("Living room TV", d.UserCode) // Although the client skips consent.
	d.poll(p, "tv").ExpectError(http.StatusBadRequest, "authorization_pending")

	question.Submit().ExpectText("is connected")
	expectErrorPage(t, question.Submit(), "already answered")
	d.poll(p, "radio").ExpectError(http.StatusBadRequest, "invalid_grant")
	p.Clock.Advance(9 * time.Minute) // Far longer than a code lasts.
	issued := d.poll(p, "tv").Tokens()
	expectMembers(t, providertest.Claims(t, issued.ID), map[string]any{"sub": "diana", "aud": "tv"})
	d.poll(p, "tv").ExpectError(http.StatusBadRequest, "invalid_grant")
	issued = p.Client("tv").Refresh(issued.Refresh).Tokens()

	p.Admin(http.MethodDelete, "/users/diana/sessions/tv", nil)
	p.Userinfo(issued.Access).Expect(http.StatusUnauthorized)
}

func TestDeviceThatPollsTooFastIsSlowedUntilItExpires(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, deviceApps)
	d := startDevice(p)
	if d.Interval != 5 || d.ExpiresIn != 600 {
		t.Fatalf("the device is told %+v", d)
	}
	for _, step := range []struct {
		seconds int
		want    string
	}{
		{0, "authorization_pending"}, {5, "authorization_pending"}, {1, "slow_down"}, {5, "slow_down"},
		{15, "authorization_pending"}, {600, "expired_token"},
	} {
		p.Clock.Advance(time.Duration(step.seconds) * time.Second)
		d.poll(p, "tv").ExpectError(http.StatusBadRequest, step.want)
	}
	expectErrorPage(t, p.Browser().Get(d.Complete).Submit(), "expired")
	p.Do(p.Client("wiki").Request("device_authorization_endpoint")).ExpectError(http.StatusBadRequest, "unauthorized_client")
}

func TestDeviceIsDeniedByTheUserOrByLapsedAccess(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, deviceApps)
	d := startDevice(p)
	d.question(p).Press("deny").ExpectText("not connected")
	d.poll(p, "tv").ExpectError(http.StatusBadRequest, "access_denied")

	for range 3 { // Each approval is use.
		p.Clock.Advance(time.Hour)
		startDevice(p).question(p).Submit().ExpectText("is connected")
	}
	p.Clock.Advance(time.Hour + time.Second)
	d = startDevice(p)
	d.question(p).Submit().Expect(http.StatusForbidden)
	d.poll(p, "tv").ExpectError(http.StatusBadRequest, "access_denied")
}

func TestRivalPollsDoNotCountAsAReplay(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, deviceApps)
	nodes, d := []*providertest.Provider{p, p.AddNode()}, startDevice(p)
	d.question(p).Submit()
	replies := make([]*providertest.Reply, 16)
	var polls sync.WaitGroup
	for i := range replies {
		polls.Go(func() { replies[i] = d.poll(nodes[i%2], "tv") })
	}
	polls.Wait()
	winners := 0
	for _, reply := range replies {
		if reply.Status == http.StatusOK {
			winners++
			p.Userinfo(reply.Tokens().Access).Expect(http.StatusOK)
		}
	}
	if winners != 1 {
		t.Errorf("%d polls got tokens", winners)
	}
}

func TestUserCodesCannotBeGuessedQuickly(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, deviceApps)
	d := startDevice(p)
	p.Browser().Post(d.URI, url.Values{"user_code": {d.UserCode}}).Expect(http.StatusForbidden)
	for range 10 {
		expectPasswordPrompt(t, p.Browser().Get(d.Complete).Submit()) // A right code does not count.
		expectErrorPage(t, p.Browser().Get(d.URI).Submit("user_code", "AAAA-AAAA"), "wrong")
	}
	p.AddNode().Browser().Get(d.Complete).Submit().Expect(http.StatusTooManyRequests)
	p.Clock.Advance(time.Minute)
	expectPasswordPrompt(t, p.Browser().Get(d.Complete).Submit())
}

func TestApprovalOutlastsAPollThatFails(t *testing.T) {
	t.Parallel()
	proxy := redistest.NewProxy(t, redistest.Start(t))
	p := providertest.Start(t, deviceApps, providertest.WithRedis(proxy.URL()))
	d := startDevice(p)
	d.poll(p, "tv").ExpectError(http.StatusBadRequest, "authorization_pending")
	d.question(p).Submit()

	// The poll finds the approval, and then loses the store as it reads the user's records.
	proxy.DropReplies(func(request []byte) bool { return bytes.Contains(request, []byte("diana")) })
	d.poll(p, "tv").ExpectError(http.StatusServiceUnavailable, "temporarily_unavailable")
	proxy.DropReplies(nil)
	p.Clock.Advance(5 * time.Second)
	d.poll(p, "tv", "resource", "https://other.example/").ExpectError(http.StatusBadRequest, "invalid_target")
	p.Clock.Advance(5 * time.Second)
	p.Userinfo(d.poll(p, "tv").Tokens().Access).Expect(http.StatusOK)
}
