package demo

import (
	"context"
	"crypto/rand"
	"errors"
	"net/http"
	"net/url"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"
)

// maxKept bounds the old tokens that a login keeps.
const maxKept = 40

// An attempt is an authorization request under way.
type attempt struct {
	state, nonce, verifier string
	silent                 bool
}

// A login is who an app takes the visitor for, and the tokens it has for them.
type login struct {
	Subject string `json:"sub"`
	SID     string `json:"sid"`
	Name    string `json:"name"`

	idToken string
	token   *oauth2.Token
	// A real app would drop these. The demo draws the first, and replays the second.
	accessTokens []string
	spent        string
}

// CanReplay reports whether the app has a spent refresh token.
func (l *login) CanReplay() bool { return l.spent != "" }

func (l *login) keep(token *oauth2.Token) {
	l.token = token
	l.accessTokens = append(l.accessTokens[max(0, len(l.accessTokens)-maxKept):], token.AccessToken)
}

func (a *sampleApp) startLogin(params url.Values) http.Handler {
	return a.visit(func(w http.ResponseWriter, r *http.Request, v *visitor) error {
		at := &attempt{
			state: rand.Text(), nonce: rand.Text(), verifier: oauth2.GenerateVerifier(),
			silent: params.Get("prompt") == "none",
		}
		v.session(a.ID).attempt = at
		options := []oauth2.AuthCodeOption{
			oidc.Nonce(at.nonce), oauth2.S256ChallengeOption(at.verifier), oauth2.SetAuthURLParam("resource", a.apiURL()),
		}
		for name := range params {
			options = append(options, oauth2.SetAuthURLParam(name, params.Get(name)))
		}
		http.Redirect(w, r, a.oauth.AuthCodeURL(at.state, options...), http.StatusSeeOther)
		return nil
	})
}

func (a *sampleApp) finishLogin(w http.ResponseWriter, r *http.Request, v *visitor) error {
	s, query := v.session(a.ID), r.URL.Query()
	at := s.attempt
	if at == nil || query.Get("state") != at.state {
		return a.report(w, r, v, entry{Tone: "warn", Text: "That answer is not for the latest sign-in of this browser. Sign in again."})
	}
	s.attempt = nil
	if query.Has("error") {
		return a.report(w, r, v, entry{Tone: "bad", Text: "Tenure refused: " + query.Get("error_description") + ".", Detail: "error=" + query.Get("error")})
	}
	l, err := a.redeem(r.Context(), query.Get("code"), at)
	if err != nil {
		return a.report(w, r, v, refusal(err))
	}
	if s.login != nil && s.Subject == l.Subject {
		l.accessTokens, l.spent = append(s.accessTokens, l.accessTokens...), s.spent
	} else {
		s.entries = nil
	}
	s.login = l

	v.done[feat(a.ID)] = true
	v.done[readmitted] = v.done[readmitted] || v.done[lapsed] && feat(a.ID) == inPayroll
	if at.silent {
		v.done[renewed] = true
		return a.report(w, r, v, entry{Tone: "ok", Text: "Renewed without showing a page. That counts as use of the app.", Detail: "prompt=none"})
	}
	return a.report(w, r, v, entry{Tone: "ok", Text: "Signed in. The app traded its code for an access token and a refresh token."})
}

func (a *sampleApp) redeem(ctx context.Context, code string, at *attempt) (*login, error) {
	token, err := a.oauth.Exchange(ctx, code, oauth2.VerifierOption(at.verifier))
	if err != nil {
		return nil, err
	}
	l := &login{}
	l.keep(token)
	l.idToken, _ = token.Extra("id_token").(string)
	id, err := a.idTokens.Verify(ctx, l.idToken)
	if err != nil {
		return nil, err
	}
	if id.Nonce != at.nonce {
		return nil, errors.New("the ID token is for another request")
	}
	info, err := a.provider.UserInfo(ctx, oauth2.StaticTokenSource(&oauth2.Token{AccessToken: token.AccessToken}))
	if err != nil {
		return nil, err
	}
	return l, errors.Join(info.Claims(l), id.Claims(l))
}

func (a *sampleApp) rotate(ctx context.Context, refreshToken string) (*oauth2.Token, error) {
	return a.oauth.TokenSource(ctx, &oauth2.Token{RefreshToken: refreshToken}).Token()
}

func (a *sampleApp) refresh(ctx context.Context, v *visitor, l *login) (entry, error) {
	token, err := a.rotate(ctx, l.token.RefreshToken)
	if err != nil {
		return entry{}, err
	}
	l.spent = l.token.RefreshToken
	l.keep(token)
	v.done[refreshed] = true
	return entry{Tone: "ok", Text: "Refreshed. The old refresh token is spent, and has a successor."}, nil
}

// replay does what a thief of an old refresh token would.
func (a *sampleApp) replay(ctx context.Context, _ *visitor, l *login) (entry, error) {
	if !l.CanReplay() {
		return entry{Tone: "warn", Text: "Refresh first: no token is spent yet."}, nil
	}
	token, err := a.rotate(ctx, l.spent)
	if err != nil {
		outcome := refusal(err)
		outcome.Text += " A late replay looks like theft, and ends the whole chain."
		return outcome, nil
	}
	l.keep(token)
	return entry{Tone: "warn", Text: "Within the grace period a replay counts as a retry, and gets the same successor. Try again in five seconds."}, nil
}

func (a *sampleApp) logout(w http.ResponseWriter, r *http.Request, v *visitor) error {
	s := v.session(a.ID)
	query := url.Values{"client_id": {a.ID}, "post_logout_redirect_uri": {a.issuer + a.Path()}}
	if s.login != nil {
		query.Set("id_token_hint", s.idToken)
	}
	*s = session{}
	http.Redirect(w, r, a.endSession+"?"+query.Encode(), http.StatusSeeOther)
	return nil
}

// backchannelLogout only takes note. A real app would drop the session, but
// here its dead tokens are the exhibit.
func (a *sampleApp) backchannelLogout(w http.ResponseWriter, r *http.Request) {
	r.Body = http.MaxBytesReader(w, r.Body, 64<<10)
	token, err := a.idTokens.VerifyLogout(r.Context(), r.PostFormValue("logout_token"))
	if err != nil {
		http.Error(w, "invalid logout token", http.StatusBadRequest)
		return
	}
	for _, v := range a.visitors.known.Values() {
		v.mu.Lock()
		if s := v.session(a.ID); s.login != nil && s.SID == token.SessionID {
			s.note(entry{Time: a.now(), Tone: "warn", Text: "Tenure told the app that this session has ended.", Detail: "back-channel logout", unasked: true})
		}
		v.mu.Unlock()
	}
}
