package delivery

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"

	"github.com/tenure-oidc/tenure/internal/events/audit"
	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/testkit/redistest"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

func (w *world) claims(r request) (payload string, c logoutClaims) {
	w.t.Helper()
	form := must(url.ParseQuery(r.body))
	if len(form) != 1 || r.header.Get("Content-Type") != "application/x-www-form-urlencoded" {
		w.t.Errorf("posted %v with %v", form, r.header)
	}
	must(jose.ParseSignedCompact(form.Get("logout_token"), []jose.SignatureAlgorithm{jose.ES256}))
	raw := must(w.ring.Verify(form.Get("logout_token"), "logout+jwt"))
	if err := json.Unmarshal(raw, &c); err != nil {
		w.t.Fatal(err)
	}
	return string(raw), c
}

func TestLogoutIsDeliveredOnce(t *testing.T) {
	w := newWorld(t, redistest.URL(t))
	for _, client := range []string{"wiki", "wiki", "quiet", "unknown"} {
		w.logout(client, 1)
	}
	payload, c := w.claims(w.expectPass(1)[0])
	now := w.clock.Now().Unix()
	want := fmt.Sprintf(`{"iss":"https://id.example.com","sub":"sub-of-diana","aud":"wiki","iat":%d,"exp":%d,"jti":%q,"sid":"sid0",`+
		`"events":{"http://schemas.openid.net/event/backchannel-logout":{}}}`, now, now+120, c.ID)
	if payload != want || c.ID == "" {
		t.Errorf("got  %s\nwant %s", payload, want)
	}
	w.logout("wiki", 1)
	w.clock.Advance(time.Minute)
	w.expectPass(0)
}

func TestFailedLogoutIsListedAndRetriedWithAFreshToken(t *testing.T) {
	w := newWorld(t, redistest.URL(t))
	w.answer(http.StatusFound)
	w.logout("wiki", 1)
	_, first := w.claims(w.expectPass(1)[0])
	w.expectPass(0)
	if failed := w.failed(); len(failed) != 1 || failed[0].Attempts != 1 || failed[0].GivenUp || !strings.Contains(failed[0].LastError, "302") {
		t.Errorf("listed %+v", failed)
	}
	w.answer(http.StatusNoContent)
	w.clock.Advance(2 * time.Second)
	if _, second := w.claims(w.expectPass(1)[0]); second.ID == first.ID || second.IssuedAt != first.IssuedAt+2 {
		t.Errorf("sent %+v, then %+v", first, second)
	}
	if failed := w.failed(); len(failed) != 0 {
		t.Errorf("still listed: %+v", failed)
	}
}

func TestDeliveryBacksOffIsGivenUpAndCanBeRetried(t *testing.T) {
	w := newWorld(t, redistest.URL(t))
	w.answer(http.StatusInternalServerError)
	w.logout("wiki", 1)
	start := w.clock.Now()
	var d Delivery
	for {
		w.expectPass(1)
		if d = w.failed()[0]; d.GivenUp {
			break
		}
		age, pause := w.clock.Now().Sub(start), d.NextAttempt.Sub(w.clock.Now())
		if age < 4*time.Minute && pause > 30*time.Second || pause > time.Hour || d.Attempts > 200 {
			t.Fatalf("attempt %d, at age %v, is followed by a pause of %v", d.Attempts, age, pause)
		}
		w.clock.Advance(pause)
	}
	if age := w.clock.Now().Sub(start); age < 72*time.Hour {
		t.Errorf("given up after %v", age)
	}
	w.clock.Advance(24 * time.Hour)
	w.expectPass(0)

	w.answer(http.StatusOK)
	if err := w.Retry(t.Context(), d.ID); err != nil {
		t.Fatal(err)
	}
	w.expectPass(1)
	for _, id := range []string{d.ID, strings.Repeat("0", 32), dueIndex, ""} {
		if err := w.Retry(t.Context(), id); !errors.Is(err, store.ErrNotFound) {
			t.Errorf("retrying %q: %v", id, err)
		}
	}
}

func TestFailuresArePagedAndCounted(t *testing.T) {
	w := newWorld(t, redistest.URL(t))
	w.answer(http.StatusBadRequest)
	w.logout("wiki", 20)
	w.expectPass(parallel)
	seen := map[string]bool{}
	for _, d := range w.failed() {
		seen[d.SID] = true
	}
	if pending, failed, err := w.Backlog(t.Context()); len(seen) != parallel || pending != 20 || failed != parallel || err != nil {
		t.Errorf("%d listed, %d pending, %d failed, %v", len(seen), pending, failed, err)
	}
	if _, _, err := w.Failed(t.Context(), "nonsense", 1); !errors.Is(err, ErrCursor) {
		t.Errorf("a bad cursor: %v", err)
	}
}

func TestAnotherNodeTakesOverWhenALeaseEnds(t *testing.T) {
	w := newWorld(t, redistest.Start(t).URL())
	w.logout("wiki", 1)
	stalled := w.node()
	claimed := must(stalled.claim(t.Context(), must(stalled.due(t.Context()))[0]))
	w.expectPass(0)
	w.clock.Advance(15 * time.Second)
	w.expectPass(1)

	// The late word of the first node changes nothing.
	if err := stalled.noteOutcomes(t.Context(), claimed, []error{errors.New("timeout")}); err != nil {
		t.Fatal(err)
	}
	w.clock.Advance(time.Minute)
	w.expectPass(0)
}

func TestNodesShareTheWorkAndLeaveNothingLasting(t *testing.T) {
	server := redistest.Start(t)
	w := newWorld(t, server.URL())
	w.logout("wiki", 300)
	var nodes sync.WaitGroup
	for _, q := range []*Queue{w.Queue, w.node(), w.node()} {
		nodes.Go(func() {
			if err := q.Pass(t.Context()); err != nil {
				t.Error(err)
			}
		})
	}
	nodes.Wait()
	sids := map[string]bool{}
	for _, r := range w.received("/wiki") {
		_, c := w.claims(r)
		sids[c.SID] = true
	}
	if n := len(w.received("/wiki")); n != 300 || len(sids) != 300 {
		t.Errorf("%d requests for %d sids, want 300", n, len(sids))
	}
	w.expectPass(0)
	for _, key := range server.Keys() {
		if ttl, _ := server.Do("TTL", key).(int64); strings.Contains(key, "delivery") && (ttl < 0 || ttl > 600) {
			t.Errorf("%s is left, with a TTL of %d", key, ttl)
		}
	}
}

func TestSlowClientWithABacklogHoldsUpNobody(t *testing.T) {
	w := newWorld(t, redistest.URL(t))
	w.logout("slow", 2000)
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		w.Run(t.Context())
	}()
	t.Cleanup(func() { <-stopped })
	await := func(path string, n int) {
		testenv.Eventually(t, func() error {
			if got := len(w.received(path)); got != n {
				return fmt.Errorf("%s has had %d requests, want %d", path, got, n)
			}
			return nil
		})
	}
	await("/slow", parallel)
	w.logout("wiki", 50)
	await("/wiki", 50)
	if failed := w.failed(); len(failed) != 0 {
		t.Errorf("the others waited until the slow client timed out: %+v", failed[0])
	}
}

func TestSignatureMatchesTheStandardWebhooksVector(t *testing.T) {
	got := signature(hookSecret, "msg_p5jXN8AQM9LWM0D4loKWxJek", "1614265330", []byte(`{"test": 2432232314}`))
	if want := "v1,g0hM9SsE+OTPJTGt/tmIKtSyZlE3uFJELVlNIOLJ1OE="; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestWebhookKeepsItsIDAndIsSignedAnewOnEachAttempt(t *testing.T) {
	w := newWorld(t, redistest.URL(t))
	w.Notify(t.Context(), audit.Record{ID: "1", Event: audit.Event{Action: audit.Login}})
	w.Notify(t.Context(), audit.Record{ID: "2", Event: audit.Event{Action: audit.AccessRequest, User: "diana"}})
	w.answer(http.StatusBadGateway)
	id := w.expectPass(1)[0].header.Get("Webhook-Id")
	w.clock.Advance(time.Minute)
	r := w.expectPass(1)[0]
	timestamp := fmt.Sprint(w.clock.Now().Unix())
	if r.header.Get("Webhook-Id") != id || r.header.Get("Webhook-Timestamp") != timestamp ||
		r.header.Get("Webhook-Signature") != signature(hookSecret, id, timestamp, []byte(r.body)) {
		t.Errorf("the retry has the headers %v", r.header)
	}
	var body struct {
		Type string
		Data audit.Record
	}
	if err := json.Unmarshal([]byte(r.body), &body); err != nil || body.Type != "create.access.request" || body.Data.User != "diana" {
		t.Errorf("posted %s (%v)", r.body, err)
	}

	w.server.Close()
	w.clock.Advance(time.Minute)
	w.expectPass(0)
	if d := w.failed()[0]; d.Attempts != 3 || strings.Contains(d.LastError, "hidden") {
		t.Errorf("listed %+v", d)
	}
}
