package op

import (
	"encoding/json"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/identity/directory"
	"github.com/tenure-oidc/tenure/internal/protocol/scopes"
	"github.com/tenure-oidc/tenure/internal/protocol/wire"
	"github.com/tenure-oidc/tenure/sessionmgr"
)

// perToken are the claims that differ from one sign-in or token to the next.
var perToken = []string{"iat", "nbf", "exp", "jti", "at_hash", "nonce", "sid", "auth_time", "acr", "amr", "tenure"}

// Preview returns the claims that a draft of tokens would give a client, by where
// they would be: id_token, userinfo, and access_token if that is a JWT. It signs nothing.
func (p *Provider) Preview(client *directory.Client, draft *sessionmgr.Minted) (places map[string]map[string]any, err error) {
	t, bodies := draft.Access, map[string]any{}
	if hasScope(t, scopes.OpenID) {
		bodies["id_token"], bodies["userinfo"] = p.idClaimsOf(client, draft), userinfoOf(t, &draft.Profile, draft.Claims)
	}
	if client.Tokens.AccessFormat == config.FormatJWT {
		bodies["access_token"] = wire.AccessClaims(p.issuer, t)
	}
	data, err := json.Marshal(bodies)
	if err == nil {
		err = json.Unmarshal(data, &places)
	}
	for _, claims := range places {
		for _, name := range perToken {
			delete(claims, name)
		}
	}
	return places, err
}
