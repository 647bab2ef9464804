package feed_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"github.com/tenure-oidc/tenure/internal/protocol/outbound"
	"github.com/tenure-oidc/tenure/internal/protocol/wire"
	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/testkit/redistest"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
	"github.com/tenure-oidc/tenure/tokens/revocation"
)

func (n *node) get(query string) (*httptest.ResponseRecorder, wire.FeedPage) {
	w := httptest.NewRecorder()
	n.Handler().ServeHTTP(w, httptest.NewRequestWithContext(n.t.Context(), http.MethodGet, "/revocations?"+query, nil))
	var page wire.FeedPage
	if err := json.Unmarshal(w.Body.Bytes(), &page); err != nil {
		n.t.Errorf("%s: %v in %s", query, err, w.Body)
	}
	return w, page
}

func TestFeedIsPagedByCursor(t *testing.T) {
	n := open(t, redistest.URL(t))
	w, page := n.get("")
	if !strings.HasPrefix(w.Body.String(), `{"events":[],"cursor":"`) || page.More || page.Floor == 0 {
		t.Fatalf("the empty feed is %s", w.Body)
	}
	want := n.revoke(users(6)...)
	var got []revocation.Event
	for _, more := range []bool{true, true, false, false} {
		if _, page = n.get("limit=2&since=" + page.Cursor); page.More != more {
			t.Errorf("more = %v after %d events", page.More, len(got))
		}
		got = append(got, page.Events...)
	}
	if !slices.Equal(got, want) {
		t.Errorf("read %v, want %v", got, want)
	}
}

func TestPagesOfLongEventsFitWhatFollowersRead(t *testing.T) {
	n := open(t, redistest.URL(t))
	n.revoke(slices.Repeat([]string{strings.Repeat("<", 1024)}, 300)...)
	total := 0
	for page := (wire.FeedPage{More: true}); page.More; total += len(page.Events) {
		var w *httptest.ResponseRecorder
		if w, page = n.get("since=" + page.Cursor); w.Body.Len() > outbound.MaxBody {
			t.Fatalf("a page of %d bytes", w.Body.Len())
		}
	}
	if total != 300 {
		t.Errorf("read %d events", total)
	}
}

func TestFeedRefusals(t *testing.T) {
	n := open(t, redistest.URL(t))
	events := n.revoke(users(3)...)
	if err := n.Purge(t.Context(), events[1].ID); err != nil {
		t.Fatal(err)
	}
	for query, want := range map[string]int{
		fmt.Sprint("since=", events[1].ID):          http.StatusOK,
		fmt.Sprint("since=", events[0].ID):          http.StatusGone,
		fmt.Sprint("wait=5&since=", events[2].ID+1): http.StatusGone,
		"since=nonsense":                            http.StatusGone,
		"since=-1":                                  http.StatusGone,
		"since=99999999999999999999999":             http.StatusGone,
		"wait=soon":                                 http.StatusBadRequest,
		"limit=0":                                   http.StatusBadRequest,
	} {
		w, _ := n.get(query)
		if w.Code != want || want == http.StatusGone && !strings.Contains(w.Body.String(), "invalid_cursor") {
			t.Errorf("%s: %d %s, want %d", query, w.Code, w.Body, want)
		}
	}
}

func TestFeedIs503WithoutRedis(t *testing.T) {
	server := redistest.Start(t)
	n := open(t, server.URL())
	server.Kill()
	if w, _ := n.get(""); w.Code != http.StatusServiceUnavailable || w.Header().Get("Retry-After") == "" {
		t.Errorf("got %d %v", w.Code, w.Header())
	}
}

func TestLongPollEndsAtNews(t *testing.T) {
	url := redistest.Start(t).URL()
	a, b := open(t, url), open(t, url)
	_, page := b.get("")
	poll := func(cause func()) wire.FeedPage {
		b.log.reads.Store(0)
		done := make(chan wire.FeedPage)
		go func() {
			_, next := b.get("wait=25&since=" + page.Cursor + "&keys=" + page.Keys)
			done <- next
		}()
		testenv.Eventually(t, func() error {
			if reads := b.log.reads.Load(); reads < 4 {
				return fmt.Errorf("the request is not waiting: %d reads", reads)
			}
			return nil
		})
		cause()
		return <-done
	}
	if page = poll(func() { a.revoke("diana") }); len(page.Events) != 1 {
		t.Errorf("after an event: %+v", page)
	}
	next := poll(func() {
		if err := a.db.Update(t.Context(), store.Catalog, func(tx *store.Tx) error { tx.Announce(); return nil }); err != nil {
			t.Error(err)
		}
	})
	if next.Keys == page.Keys || next.Cursor != page.Cursor || b.log.reads.Load() > 100 {
		t.Errorf("after a change of keys: %+v, with %d reads", next, b.log.reads.Load())
	}
	if w, last := b.get("wait=1&since=" + next.Cursor); w.Code != http.StatusOK || last.Cursor != next.Cursor {
		t.Errorf("without news: %d %s", w.Code, w.Body)
	}
}
