package op

import (
	"context"
	"crypto/rand"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/tenure-oidc/tenure/internal/identity/directory"
	"github.com/tenure-oidc/tenure/internal/protocol/flow"
	"github.com/tenure-oidc/tenure/internal/store"
)

const (
	requestURIPrefix = "urn:ietf:params:oauth:request_uri:"
	// pushedLifetime is how long the browser has to arrive. The flow then carries the request.
	pushedLifetime = 90 * time.Second
)

// A pushedRequest waits for the browser. Once spent, it is only a mark.
type pushedRequest struct {
	Flow  flow.Flow `cbor:"1,keyasint,omitzero"`
	Spent bool      `cbor:"2,keyasint,omitempty"`
}

func pushedSpace(requestURI string) store.Space { return spaceOf("par", requestURI) }

func invalidRequestURI() *protocolError {
	return refuse("invalid_request_uri", "the request_uri is unknown, expired, used, or another client's; go back to the app and start again")
}

// push implements RFC 9126 §2.
func (p *Provider) push(ctx context.Context, r *request) (http.Handler, error) {
	if r.params.Has("request_uri") {
		return nil, invalidRequest("a pushed request must not hold request_uri")
	}
	params, err := p.unwrap(ctx, r.client, r.params)
	if err != nil {
		return nil, err
	}
	a, err := p.readAuthorization(ctx, r.client, params)
	if err != nil {
		return nil, err
	}
	// First, because a proof leaves a mark in the store too.
	if err := p.countStart(ctx, r); err != nil {
		return nil, err
	}
	if err := p.bindToProof(ctx, r, a); err != nil {
		return nil, err
	}
	uri := requestURIPrefix + rand.Text()
	a.Pushed = pushedSpace(uri)
	if a.Request, err = store.Encode(&a.private); err != nil {
		return nil, err
	}
	err = p.core.DB.Update(ctx, a.Pushed, func(tx *store.Tx) error {
		tx.Put(only, &pushedRequest{Flow: a.Flow}, pushedLifetime)
		return nil
	})
	return jsonReply(http.StatusCreated, struct {
		RequestURI string `json:"request_uri"`
		ExpiresIn  int    `json:"expires_in"`
	}{uri, seconds(pushedLifetime)}), err
}

// bindToProof implements RFC 9449 §10.1.
func (p *Provider) bindToProof(ctx context.Context, r *request, a *authorization) error {
	key, err := p.provenKey(ctx, r, "")
	if err != nil || key == "" {
		return err
	}
	if a.KeyThumbprint != "" && a.KeyThumbprint != key {
		return invalidProof("dpop_jkt is not the key of the DPoP proof")
	}
	a.KeyThumbprint = key
	return nil
}

// pushed returns the request that request_uri stands for, and ignores all other
// parameters (RFC 9126 §4). Loading it spends nothing, so a page can be reloaded.
func (p *Provider) pushed(ctx context.Context, client *directory.Client, params url.Values) (*authorization, error) {
	uri := params.Get("request_uri")
	if !strings.HasPrefix(uri, requestURIPrefix) {
		return nil, refuse("request_uri_not_supported", "request_uri must come from a pushed authorization request")
	}
	var record pushedRequest
	if _, err := p.core.DB.Get(ctx, pushedSpace(uri), only, &record); err != nil {
		return nil, err
	}
	a := &authorization{Flow: record.Flow, client: client}
	if a.Client != client.ID || p.core.Now().Sub(a.Started) >= pushedLifetime {
		return nil, invalidRequestURI()
	}
	if err := store.Decode(a.Request, &a.private); err != nil {
		return nil, err
	}
	return a, a.To.check(client)
}

// checkUnspent refuses a flow whose request_uri another flow has spent.
func (p *Provider) checkUnspent(ctx context.Context, a *authorization) error {
	if a.Pushed == "" {
		return nil
	}
	return unspent(ctx, p.core.DB.Begin(a.Pushed))
}

// spend marks a pushed request for as long as any flow can carry it.
func (p *Provider) spend(ctx context.Context, a *authorization) error {
	if a.Pushed == "" {
		return nil
	}
	return p.core.DB.Update(ctx, a.Pushed, func(tx *store.Tx) error {
		tx.Put(only, &pushedRequest{Spent: true}, store.TTL(a.Started.Add(flow.Lifetime+clockSkew), p.core.Now()))
		return unspent(ctx, tx)
	})
}

func unspent(ctx context.Context, tx *store.Tx) error {
	var record pushedRequest
	_, err := tx.Get(ctx, only, &record)
	if record.Spent {
		return invalidRequestURI()
	}
	return err
}
