package feed

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"github.com/tenure-oidc/tenure/internal/protocol/wire"
	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/tokens/revocation"
)

// Handler serves the feed to a follower that has been authenticated already.
func (f *Feed) Handler() http.Handler { return http.HandlerFunc(f.serve) }

type request struct {
	since uint64
	limit int
	wait  time.Duration
	keys  string
}

func (f *Feed) serve(w http.ResponseWriter, r *http.Request) {
	req, err := parseRequest(r.URL.Query())
	if err != nil && !errors.Is(err, store.ErrCursor) {
		reply(w, http.StatusBadRequest, failure{"invalid_request", err.Error()})
		return
	}
	var page *wire.FeedPage
	if err == nil {
		// Not every writer has deadlines, and one without needs no more time.
		_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(req.wait + 30*time.Second))
		page, err = f.poll(r.Context(), req)
	}
	switch {
	case err == nil:
		reply(w, http.StatusOK, page)
	case errors.Is(err, store.ErrCursor):
		reply(w, http.StatusGone, failure{"invalid_cursor", "the cursor is not in the feed: read it again without since"})
	default:
		w.Header().Set("Retry-After", "1")
		reply(w, http.StatusServiceUnavailable, failure{"temporarily_unavailable", "the revocation events cannot be read"})
	}
}

func parseRequest(query url.Values) (request, error) {
	limit, err := number(query, "limit", batchSize, 1)
	if err != nil {
		return request{}, err
	}
	wait, err := number(query, "wait", 0, 0)
	if err != nil {
		return request{}, err
	}
	req := request{
		limit: min(limit, batchSize),
		wait:  time.Duration(min(wait, wire.MaxFeedWait)) * time.Second,
		keys:  query.Get("keys"),
	}
	if since := query.Get("since"); since != "" {
		if req.since, err = strconv.ParseUint(since, 10, 53); err != nil {
			return request{}, store.ErrCursor
		}
	}
	return req, nil
}

func number(query url.Values, name string, otherwise, least int) (int, error) {
	if query.Get(name) == "" {
		return otherwise, nil
	}
	n, err := strconv.Atoi(query.Get(name))
	if err != nil || n < least {
		return 0, fmt.Errorf("%s must be a whole number, %d or more", name, least)
	}
	return n, nil
}

// poll waits, if asked to, for a page with news. The reply is always read
// from the log after the wait, so even an empty one proves the follower current.
func (f *Feed) poll(ctx context.Context, req request) (*wire.FeedPage, error) {
	newKeys := func(version string) bool { return req.keys != "" && req.keys != version }
	page, err := f.page(ctx, req)
	if errors.Is(err, store.ErrCursor) {
		// If the log was rolled back, it must be repaired before the follower reads it anew.
		return nil, cmp.Or(f.shareCatchUp(ctx), err)
	}
	if err != nil || req.wait == 0 || len(page.Events) > 0 || newKeys(page.Keys) {
		return page, err
	}
	// The node's own head may be older than the page, and must not pass for news.
	if err := f.shareCatchUp(ctx); err != nil {
		return nil, err
	}
	waiting, cancel := context.WithTimeout(ctx, req.wait)
	defer cancel()
	err = f.waitFor(waiting, func(head store.Head) bool {
		return hasNews(head, req.since) || newKeys(keysVersion(head))
	})
	if err != nil && waiting.Err() == nil {
		return nil, err
	}
	return f.page(ctx, req)
}

func (f *Feed) page(ctx context.Context, req request) (*wire.FeedPage, error) {
	events, head, err := f.Events(ctx, req.since, req.limit)
	if err != nil {
		return nil, err
	}
	events = fitting(events)
	cursor := max(req.since, head.Tail)
	if len(events) > 0 {
		cursor = events[len(events)-1].ID
	}
	return &wire.FeedPage{
		Events: events,
		Cursor: strconv.FormatUint(cursor, 10),
		More:   len(events) > 0 && cursor < head.Last,
		Floor:  head.Floor,
		Tail:   head.Tail,
		Keys:   keysVersion(head),
	}, nil
}

// fitting returns the events that fit a page, so that followers can bound what they read.
func fitting(events []revocation.Event) []revocation.Event {
	const maxBytes = 512 << 10
	size := 0
	for i := range events {
		encoded, _ := json.Marshal(&events[i]) // Revoke admits no event that would fail.
		if size += len(encoded); size > maxBytes {
			return events[:i]
		}
	}
	return events
}

// keysVersion follows the whole catalog, of which the keys are a part.
func keysVersion(head store.Head) string {
	return strconv.FormatUint(uint64(head.Catalog)^head.Floor, 36)
}

type failure struct {
	Code        string `json:"error"`
	Description string `json:"error_description"`
}

func reply(w http.ResponseWriter, status int, body any) {
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("Cache-Control", "no-store")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body) // A follower that has gone asks again.
}
