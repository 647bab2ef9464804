package verifier_test

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/protocol/wire"
	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/tokens/revocation"
)

func down(w http.ResponseWriter, _ *http.Request) bool {
	w.WriteHeader(http.StatusServiceUnavailable)
	return true
}

func TestEveryPageIsReadAtStartAndLaterEventsFollow(t *testing.T) {
	p := newProvider(t)
	diana, erik := p.mint("diana"), p.mint("erik")
	must(p.feed.Revoke(t.Context(), slices.Repeat([]revocation.Event{{Selectors: revocation.Selectors{UserID: "other"}}}, 2100)...))
	p.revoke("diana")
	a := newAPI(t, p.config())
	a.expect(diana, http.StatusUnauthorized)
	a.expect(erik, http.StatusOK)
	p.revoke("erik")
	a.await(erik, http.StatusUnauthorized)
	a.expect(p.mint("erik"), http.StatusOK)
}

func TestStaleFeedFailsClosedAndRecovers(t *testing.T) {
	p := newProvider(t)
	a, token := newAPI(t, p.config()), p.mint("diana")
	p.answer(down)
	p.clock.Advance(3 * time.Second)
	a.expect(token, http.StatusOK)
	p.clock.Advance(time.Second)
	if w := a.send(http.Header{"Authorization": {token}}); w.Code != http.StatusServiceUnavailable || w.Header().Get("Retry-After") == "" || a.Ready() {
		t.Errorf("past the bound: %d %v, ready = %v", w.Code, w.Header(), a.Ready())
	}
	p.intercept.Store(nil)
	a.await(token, http.StatusOK)
}

func TestRepliesThatAreNoPagesDoNotCountAsWordFromTheFeed(t *testing.T) {
	p := newProvider(t)
	a := newAPI(t, p.config())
	replies := make(chan struct{})
	p.answer(func(w http.ResponseWriter, r *http.Request) bool {
		fmt.Fprint(w, "{}")
		select {
		case replies <- struct{}{}:
		case <-r.Context().Done():
		}
		return true
	})
	p.clock.Advance(4 * time.Second)
	for range 3 {
		<-replies
	}
	a.expect(p.mint("diana"), http.StatusServiceUnavailable)
}

func TestReloadAfter410LeavesNoGap(t *testing.T) {
	p := newProvider(t)
	diana, erik, frida := p.mint("diana"), p.mint("erik"), p.mint("frida")
	p.revoke("diana")
	a := newAPI(t, p.config())

	// The provider has lost diana's event, and has a newer one for erik.
	next := fmt.Sprintf(`{"cursor": "new", "events": [{"id": %d, "user_id": "erik"}]}`, p.feed.Head().Last+1)
	reloading, proceed := make(chan struct{}), make(chan struct{})
	p.answer(func(w http.ResponseWriter, r *http.Request) bool {
		switch since := r.URL.Query().Get("since"); {
		case r.URL.Path != "/revocations":
			return false
		case since == "":
			close(reloading)
			<-proceed
			fmt.Fprint(w, next)
		case since == "new":
			fmt.Fprint(w, `{"cursor": "new"}`)
		default:
			w.WriteHeader(http.StatusGone)
		}
		return true
	})
	<-reloading
	a.expect(diana, http.StatusUnauthorized)
	a.expect(frida, http.StatusOK)
	close(proceed)
	a.await(erik, http.StatusUnauthorized)
	a.expect(diana, http.StatusUnauthorized)
	a.expect(frida, http.StatusOK)
}

func TestPurgedEventsAreForgotten(t *testing.T) {
	p := newProvider(t)
	diana := p.mint("diana")
	id := p.revoke("diana")
	a := newAPI(t, p.config())
	a.expect(diana, http.StatusUnauthorized)
	// A real provider purges only once the token has expired.
	if err := p.feed.Purge(t.Context(), id); err != nil {
		t.Fatal(err)
	}
	a.await(diana, http.StatusOK)
}

func (p *provider) replaceKey() {
	p.key.Store(newKey())
	if err := p.db.Update(p.t.Context(), store.Catalog, func(tx *store.Tx) error { tx.Announce(); return nil }); err != nil {
		p.t.Fatal(err)
	}
}

func TestWithdrawnKeyIsDroppedWithoutTimePassing(t *testing.T) {
	p := newProvider(t)
	a, old := newAPI(t, p.config()), p.mint("diana")
	a.expect(old, http.StatusOK)
	p.replaceKey()
	a.await(old, http.StatusUnauthorized)
	a.expect(p.mint("diana"), http.StatusOK)
}

func TestUnreadableKeysMakeTheViewStale(t *testing.T) {
	p := newProvider(t)
	a, old := newAPI(t, p.config()), p.mint("diana")
	var refused atomic.Int32
	failed := make(chan struct{})
	p.answer(func(w http.ResponseWriter, r *http.Request) bool {
		if !strings.HasSuffix(r.URL.Path, "/keys") {
			return false
		}
		if refused.Add(1) == 3 {
			close(failed)
		}
		return down(w, r)
	})
	p.replaceKey()
	p.clock.Advance(4 * time.Second)
	<-failed
	a.expect(old, http.StatusServiceUnavailable)
	a.expect(p.mint("diana"), http.StatusServiceUnavailable)
}

func TestUnknownKeysAreFetchedAtABoundedRate(t *testing.T) {
	p := newProvider(t)
	cfg := p.config()
	cfg.MaxStaleness = time.Hour
	a := newAPI(t, cfg)
	for range 50 {
		a.expect("Bearer "+sign(newKey(), typed(wire.AccessType), nil), http.StatusUnauthorized)
	}
	if n := p.keyFetches.Load(); n != 2 {
		t.Errorf("%d fetches, want one at start and one more", n)
	}
	p.key.Store(newKey())
	p.clock.Advance(5 * time.Second)
	a.expect(p.mint("diana"), http.StatusOK)
}
