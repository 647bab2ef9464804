package op

import (
	"context"
	"errors"
	"net/http"
	"strings"

	"github.com/tenure-oidc/tenure/internal/protocol/dpop"
	"github.com/tenure-oidc/tenure/sessionmgr"
	"github.com/tenure-oidc/tenure/tokens"
)

const bearer = "Bearer"

// accessToken judges the token of a request for a protected resource, and
// that it has the scope (RFC 6750, RFC 9449 §7).
func (p *Provider) accessToken(ctx context.Context, r *request, scope string) (*sessionmgr.Verdict, error) {
	scheme, raw, err := presentedToken(r)
	var verdict *sessionmgr.Verdict
	if err == nil {
		verdict, err = p.judgeAccess(ctx, r, scheme, raw)
	}
	if err == nil && !hasScope(verdict.Token, scope) {
		err = refuse("insufficient_scope", "the token lacks the scope "+scope).withStatus(http.StatusForbidden).about(verdict.Token)
	}
	if e, ok := errors.AsType[*protocolError](err); ok {
		e.challenge = challenge(scheme, e)
	}
	return verdict, err
}

func presentedToken(r *request) (scheme, token string, err error) {
	headers := r.Header["Authorization"]
	switch {
	case r.URL.RawQuery != "" && r.URL.Query().Has("access_token"):
		return bearer, "", invalidRequest("an access token must not be sent in the URL")
	case len(headers)+len(r.params["access_token"]) > 1:
		return bearer, "", invalidRequest("there is more than one access token")
	case r.params.Has("access_token"):
		return bearer, r.params.Get("access_token"), nil
	}
	name, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	for _, scheme := range [...]string{bearer, dpop.Header} {
		if strings.EqualFold(name, scheme) {
			return scheme, strings.TrimLeft(token, " "), nil
		}
	}
	return "", "", invalidRequest("the request needs an access token").withStatus(http.StatusUnauthorized)
}

func (p *Provider) judgeAccess(ctx context.Context, r *request, scheme, raw string) (*sessionmgr.Verdict, error) {
	verdict, err := p.sessions.Check(ctx, raw)
	switch t := verdict.Token; {
	case err != nil:
		return nil, err
	case verdict.Reason == tokens.Expired:
		return nil, invalidToken(verdict.Reason.Error()).dueTo(verdict.Reason).about(t).routine()
	case verdict.Reason != "":
		return nil, invalidToken(verdict.Reason.Error()).dueTo(verdict.Reason).about(t)
	case t.Type != tokens.AccessToken:
		return nil, invalidToken("it is not an access token").about(t)
	case scheme == bearer && t.KeyThumbprint != "":
		return nil, invalidToken("the token is bound to a key, so it needs the DPoP scheme").about(t)
	case scheme != bearer && t.KeyThumbprint == "":
		return nil, invalidToken("the token is bound to no key, so it needs the Bearer scheme").about(t)
	}
	if r.client, err = p.findClient(ctx, verdict.Token.Client); err != nil {
		return nil, err
	} else if r.client == nil {
		return nil, invalidToken(tokens.ClientDisabled.Error()).dueTo(tokens.ClientDisabled).about(verdict.Token)
	}
	if scheme == bearer {
		return &verdict, nil
	}
	return &verdict, p.checkPossession(ctx, r, raw, verdict.Token.KeyThumbprint)
}

func invalidToken(description string) *protocolError {
	return refuse("invalid_token", description).withStatus(http.StatusUnauthorized)
}

// challenge names no error to a request that tried no scheme (RFC 6750 §3.1).
func challenge(scheme string, e *protocolError) string {
	algs := `algs="` + strings.Join(dpop.Algorithms(), " ") + `"`
	if scheme == "" {
		return bearer + ` realm="tenure", ` + dpop.Header + " " + algs
	}
	text := scheme + ` error="` + e.Code + `", error_description="` + e.Description + `"`
	if scheme != bearer {
		text += ", " + algs
	}
	return text
}
