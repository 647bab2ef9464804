package demo

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"

	"golang.org/x/oauth2"
	"golang.org/x/oauth2/clientcredentials"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/tokens/verifier"
)

const (
	apiPath    = "/demo/api"
	apiClient  = "notes"
	notesScope = "notes"
)

func (d *demo) apiURL() string { return d.issuer + apiPath }

// mountAPI serves the sample resource server, which asks the provider nothing per request.
func (d *demo) mountAPI(ctx context.Context, mux *http.ServeMux, endpoint oauth2.Endpoint) error {
	v, err := verifier.New(ctx, verifier.Config{
		Issuer: d.issuer, Audience: d.apiURL(), ClientID: apiClient, ClientSecret: d.clientSecret, Now: d.now, Logger: d.log,
	})
	if err != nil {
		return err
	}
	guard := v.Require(notesScope)
	mux.Handle("GET "+apiPath+"/notes", guard(http.HandlerFunc(serveNotes)))
	mux.Handle("POST "+apiPath+"/exchange", guard(d.exchangeAt(endpoint)))
	return nil
}

func serveNotes(w http.ResponseWriter, r *http.Request) {
	token := verifier.TokenFrom(r.Context())
	reply(w, struct {
		User  string   `json:"user"`
		Roles []string `json:"roles,omitempty"`
		Note  string   `json:"note"`
	}{token.Subject, token.Roles, "Water the plants."})
}

// exchangeAt trades the caller's token for one of the API's own (RFC 8693), as
// a service does before it calls the next.
func (d *demo) exchangeAt(endpoint oauth2.Endpoint) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		_, subject, _ := strings.Cut(r.Header.Get("Authorization"), " ")
		exchange := clientcredentials.Config{
			ClientID: apiClient, ClientSecret: d.clientSecret, TokenURL: endpoint.TokenURL, AuthStyle: endpoint.AuthStyle,
			Scopes: []string{notesScope},
			EndpointParams: url.Values{
				"grant_type": {config.GrantExchange}, "subject_token": {subject},
				"subject_token_type": {"urn:ietf:params:oauth:token-type:access_token"},
			},
		}
		token, err := exchange.Token(r.Context())
		if err != nil {
			http.Error(w, refusal(err).Text, http.StatusForbidden)
			return
		}
		reply(w, struct {
			Scope any `json:"exchanged_for_scope"`
		}{token.Extra("scope")})
	}
}

func reply(w http.ResponseWriter, body any) {
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(body) // It fails only if the caller has left.
}

func (a *sampleApp) call(ctx context.Context, v *visitor, l *login) (entry, error) {
	ok, detail, err := a.askAPI(ctx, l, http.MethodGet, "/notes")
	if err != nil || !ok {
		v.done[turnedAway] = v.done[turnedAway] || err == nil && v.done[revoked]
		return entry{Tone: "bad", Text: "The API turned the token away, without asking Tenure.", Detail: detail}, err
	}
	v.done[called] = true
	return entry{Tone: "ok", Text: "The API checked the token by itself, and answered.", Detail: detail}, nil
}

func (a *sampleApp) exchange(ctx context.Context, v *visitor, l *login) (entry, error) {
	ok, detail, err := a.askAPI(ctx, l, http.MethodPost, "/exchange")
	if err != nil || !ok {
		return entry{Tone: "bad", Text: "The API could not exchange the token.", Detail: detail}, err
	}
	v.done[exchanged] = true
	return entry{Tone: "ok", Text: "The API traded your token for a narrower one, which descends from yours.", Detail: detail}, nil
}

// askAPI sends the newest access token, and describes the answer.
func (a *sampleApp) askAPI(ctx context.Context, l *login, method, path string) (ok bool, detail string, err error) {
	req, err := http.NewRequestWithContext(ctx, method, a.apiURL()+path, nil)
	if err != nil {
		return false, "", err
	}
	l.token.SetAuthHeader(req)
	resp, err := http.DefaultClient.Do(req)
	if err != nil {
		return false, "", err
	}
	defer resp.Body.Close()
	body, err := io.ReadAll(resp.Body)
	return resp.StatusCode == http.StatusOK, fmt.Sprintf("%s: %s", resp.Status, strings.TrimSpace(string(body))), err
}
