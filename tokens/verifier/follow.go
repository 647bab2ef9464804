package verifier

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/tenure-oidc/tenure/internal/protocol/outbound"
	"github.com/tenure-oidc/tenure/internal/protocol/wire"
	"github.com/tenure-oidc/tenure/tokens"
	"github.com/tenure-oidc/tenure/tokens/revocation"
)

const (
	// maxWait keeps a long poll well inside outbound.Timeout.
	maxWait = 5 * time.Second
	// minInterval lets a burst of events arrive as one page.
	minInterval = 50 * time.Millisecond
	// retryInterval is the pause after a failure, and between polls that cannot wait.
	retryInterval = 250 * time.Millisecond
)

var errGone = errors.New("the cursor is no longer valid")

// A view is what is known of the feed.
type view struct {
	index  *revocation.Index
	cursor string
	floor  uint64
	keys   string
	// asOf is when the last request that caught up was sent. Every revocation
	// acknowledged before then is in the index, however long the reply took.
	asOf time.Time
}

func (known *view) revokes(t *tokens.Token) bool {
	_, revoked := known.index.Match(t)
	return revoked || t.Seq < known.floor
}

func (v *Verifier) start(ctx context.Context) error {
	var discovery struct {
		Issuer  string `json:"issuer"`
		JWKSURI string `json:"jwks_uri"`
	}
	if err := v.get(ctx, v.endpoint("/.well-known/openid-configuration"), false, &discovery); err != nil {
		return err
	}
	if discovery.Issuer != v.cfg.Issuer {
		return fmt.Errorf("the provider's issuer is %q, not %q", discovery.Issuer, v.cfg.Issuer)
	}
	v.keys = newKeySet(v.cfg.Now, func(ctx context.Context, into any) error {
		return v.get(ctx, discovery.JWKSURI, false, into)
	})
	v.view.Store(&view{index: revocation.NewIndex()})
	return v.update(ctx, 0)
}

func (v *Verifier) endpoint(path string) string { return strings.TrimSuffix(v.cfg.Issuer, "/") + path }

func (v *Verifier) follow(ctx context.Context) {
	// Two polls in a row must fit the bound, since a view dates from its request.
	wait := min(v.cfg.MaxStaleness/3, maxWait).Truncate(time.Second)
	for failing := false; ; {
		hold := wait
		if failing || v.cfg.Now().Sub(v.view.Load().asOf) > 2*wait {
			hold = 0
		}
		err := v.update(ctx, hold)
		if ctx.Err() != nil {
			return
		}
		if err != nil && !failing {
			v.cfg.Logger.WarnContext(ctx, "cannot follow the revocation feed", "error", err)
		} else if err == nil && failing {
			v.cfg.Logger.InfoContext(ctx, "following the revocation feed again")
		}
		pause := minInterval
		if failing = err != nil; failing || wait == 0 {
			pause = retryInterval
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(pause):
		}
	}
}

// update catches up with the feed, then with the keys. The view counts as
// current only once both have succeeded.
func (v *Verifier) update(ctx context.Context, wait time.Duration) error {
	next := *v.view.Load()
	keysBefore := next.keys
	last, asOf, err := v.read(ctx, &next, wait, next.index.Add)
	if errors.Is(err, errGone) {
		last, asOf, err = v.reload(ctx, &next)
	}
	if err != nil {
		return err
	}
	next.floor = last.Floor
	if last.Keys != keysBefore || v.keys.old() {
		err = v.keys.refresh(ctx)
	}
	if err == nil {
		next.keys, next.asOf = last.Keys, asOf
	}
	// A new floor must be in force before the events below it are forgotten.
	v.view.Store(&next)
	next.index.Drop(last.Tail)
	return err
}

// read passes on the events after the view's cursor, and moves that to the end.
// It returns the last page and the time it was asked for.
func (v *Verifier) read(ctx context.Context, next *view, wait time.Duration, add func(...revocation.Event)) (*wire.FeedPage, time.Time, error) {
	for ; ; wait = 0 {
		query := url.Values{"since": {next.cursor}, "keys": {next.keys}, "wait": {strconv.Itoa(int(wait.Seconds()))}}
		asOf := v.cfg.Now()
		var page wire.FeedPage
		if err := v.get(ctx, v.endpoint("/revocations?"+query.Encode()), true, &page); err != nil {
			return nil, asOf, err
		}
		if page.Cursor == "" {
			return nil, asOf, errors.New("the reply is not a page of the revocation feed")
		}
		add(page.Events...)
		if next.cursor = page.Cursor; !page.More {
			return &page, asOf, nil
		}
	}
}

// reload reads the feed from its start into a new index, while the old one
// keeps serving. It carries over what the old one knew, in case the provider lost it.
func (v *Verifier) reload(ctx context.Context, next *view) (*wire.FeedPage, time.Time, error) {
	pull, stop := iter.Pull(next.index.After(0))
	defer stop()
	next.index, next.cursor = revocation.NewIndex(), ""
	old, more := pull()
	last, asOf, err := v.read(ctx, next, 0, func(events ...revocation.Event) {
		for _, e := range events {
			for ; more && old.ID < e.ID; old, more = pull() {
				next.index.Add(old)
			}
			next.index.Add(e)
		}
	})
	for ; more; old, more = pull() {
		next.index.Add(old)
	}
	return last, asOf, err
}

// get reads JSON from the provider, within limits that hold for any HTTPClient.
func (v *Verifier) get(ctx context.Context, address string, authenticate bool, into any) error {
	ctx, cancel := context.WithTimeout(ctx, outbound.Timeout)
	defer cancel()
	req, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return err
	}
	req.Header.Set("Cache-Control", "no-cache")
	if authenticate {
		req.SetBasicAuth(url.QueryEscape(v.cfg.ClientID), url.QueryEscape(v.cfg.ClientSecret)) // RFC 6749 §2.3.1
	}
	resp, err := v.cfg.HTTPClient.Do(req)
	if err != nil {
		return err
	}
	defer resp.Body.Close()
	body := json.NewDecoder(io.LimitReader(resp.Body, outbound.MaxBody))
	if resp.StatusCode == http.StatusOK {
		if err := body.Decode(into); err != nil {
			return fmt.Errorf("reading %s: %w", req.URL.Path, err)
		}
		return nil
	}
	if resp.StatusCode == http.StatusGone && authenticate {
		return errGone
	}
	var cause refusal
	if body.Decode(&cause) == nil && cause.Description != "" {
		return fmt.Errorf("%s answered %s: %s", req.URL.Path, resp.Status, cause.Description)
	}
	return fmt.Errorf("%s answered %s", req.URL.Path, resp.Status)
}
