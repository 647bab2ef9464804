package op

import (
	"context"
	"errors"
	"net/http"

	"github.com/tenure-oidc/tenure/internal/directory"
	"github.com/tenure-oidc/tenure/sessionmgr"
	"github.com/tenure-oidc/tenure/tokens"
)

// revoke implements RFC 7009. A token says its own type, so no hint is needed.
func (p *Provider) revoke(ctx context.Context, client *directory.Client, token string) error {
	err := p.sessions.Surrender(ctx, client.ID, token)
	switch {
	case errors.Is(err, tokens.Unknown):
		return nil
	case errors.Is(err, sessionmgr.ErrMismatch):
		return refuse("unauthorized_client", "the token was issued to another client")
	}
	return err
}

// feed serves the revocation events. A long poll waits in the reply, so it holds up nothing.
func (p *Provider) feed(_ context.Context, r *request) (http.Handler, error) {
	if r.client.Public() || !r.client.ResourceServer {
		return nil, refuse("unauthorized_client", "only a client with resource_server: true may read the feed").withStatus(http.StatusForbidden)
	}
	return p.core.Feed.Handler(), nil
}
