package op

import (
	"context"
	"errors"
	"net/http"

	"github.com/tenure-oidc/tenure/internal/protocol/dpop"
)

func invalidProof(description string) *protocolError {
	return refuse("invalid_dpop_proof", description)
}

// provenKey returns the thumbprint of the key that the request's DPoP proof is
// signed with (RFC 9449 §4.3), or nothing if it has no proof.
func (p *Provider) provenKey(ctx context.Context, r *request, accessToken string) (string, error) {
	proofs := r.Header["Dpop"]
	switch {
	case len(proofs) == 0:
		return "", nil
	case len(proofs) > 1:
		return "", invalidProof("there is more than one DPoP proof")
	}
	proof, err := dpop.Verify(proofs[0], dpop.Expect{
		Method: r.Method, URL: p.issuer + r.URL.Path[len(p.base):], AccessToken: accessToken, Now: p.core.Now(),
	})
	if err != nil {
		return "", invalidProof(err.Error())
	}
	if forbidsAlgorithm(r.client, proof.Algorithm) {
		return "", invalidProof("fapi2 needs a proof with PS256, ES256 or EdDSA")
	}
	first, err := p.once(ctx, "dpop", proof.Thumbprint, proof.ID, proof.ExpiresAt)
	if err == nil && !first {
		err = invalidProof("the DPoP proof was used before")
	}
	return proof.Thumbprint, err
}

func (p *Provider) checkPossession(ctx context.Context, r *request, raw, want string) error {
	key, err := p.provenKey(ctx, r, raw)
	if err == nil && key == "" {
		err = invalidProof("the request needs a DPoP proof")
	}
	if e, ok := errors.AsType[*protocolError](err); ok {
		return e.withStatus(http.StatusUnauthorized)
	}
	if err == nil && key != want {
		return invalidToken("the token is bound to another key")
	}
	return err
}
