package op

import (
	"context"
	"errors"
	"net/http"

	"github.com/zitadel/oidc/v3/pkg/oidc"

	"github.com/tenure-oidc/tenure/sessionmgr"
	"github.com/tenure-oidc/tenure/tokens"
)

// revoke implements RFC 7009. A token says its own type, so no hint is needed.
func (p *Provider) revoke(ctx context.Context, r *request) (http.Handler, error) {
	in, err := decode[oidc.RevocationRequest](r, "token")
	if err != nil {
		return nil, err
	}
	switch err := p.sessions.Surrender(ctx, r.client.ID, in.Token); {
	case errors.Is(err, sessionmgr.ErrMismatch):
		return nil, refuse("unauthorized_client", "the token was issued to another client")
	case err != nil && !errors.Is(err, tokens.Unknown):
		return nil, err
	}
	return http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusOK) }), nil
}
