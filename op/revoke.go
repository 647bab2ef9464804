package op

import (
	"context"
	"errors"

	"github.com/tenure-oidc/tenure/internal/identity/directory"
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
