package verifier

import (
	"context"
	"crypto/sha256"
	"errors"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"time"

	"github.com/tenure-oidc/tenure/internal/protocol/dpop"
	"github.com/tenure-oidc/tenure/tokens"
)

// checkPossession implements RFC 9449 §7.
func (v *Verifier) checkPossession(r *http.Request, scheme, raw string, t *tokens.Token) *refusal {
	switch bound := t.KeyThumbprint != ""; {
	case scheme == bearer && !bound:
		return nil
	case scheme == bearer:
		return invalidToken("the token is bound to a key, so it needs the DPoP scheme")
	case !bound:
		return invalidToken("the token is not bound to a key, so it needs the Bearer scheme")
	}
	proofs := r.Header.Values(dpop.Header)
	if len(proofs) != 1 {
		return invalidProof("send exactly one DPoP header")
	}
	proof, err := dpop.Verify(proofs[0], dpop.Expect{Method: r.Method, URL: v.urlOf(r), AccessToken: raw, Now: v.cfg.Now()})
	if err != nil {
		return invalidProof(err.Error())
	}
	if proof.Thumbprint != t.KeyThumbprint {
		return invalidToken("the token is bound to another key")
	}
	first, err := v.cfg.FirstUse(r.Context(), proof.Thumbprint+":"+proof.ID, proof.ExpiresAt)
	if err != nil {
		v.cfg.Logger.WarnContext(r.Context(), "cannot record a DPoP proof", "error", err)
		return unavailable("the DPoP proof cannot be checked for replay")
	}
	if !first {
		return invalidProof("the DPoP proof has been used before")
	}
	return nil
}

func invalidProof(description string) *refusal {
	return &refusal{status: http.StatusUnauthorized, Code: "invalid_dpop_proof", Description: description}
}

// urlOf returns the URL as the client wrote it, before any router stripped a prefix.
func (v *Verifier) urlOf(r *http.Request) string {
	target := r.URL
	if sent, err := url.ParseRequestURI(r.RequestURI); err == nil {
		target = sent
	}
	switch {
	case v.cfg.BaseURL != "":
		return strings.TrimSuffix(v.cfg.BaseURL, "/") + target.EscapedPath()
	case r.TLS != nil:
		return "https://" + r.Host + target.EscapedPath()
	}
	return "http://" + r.Host + target.EscapedPath()
}

// A proofTable remembers proofs in two generations, and drops the older one
// whole once everything in it has expired.
type proofTable struct {
	now func() time.Time

	mu           sync.Mutex
	young, older generation
}

type generation struct {
	ids   map[[16]byte]struct{}
	until time.Time
}

func (p *proofTable) firstUse(_ context.Context, id string, until time.Time) (bool, error) {
	const capacity = 1 << 20
	sum := sha256.Sum256([]byte(id))
	key := [16]byte(sum[:])

	p.mu.Lock()
	defer p.mu.Unlock()
	if p.now().After(p.older.until) {
		p.older, p.young = p.young, generation{ids: map[[16]byte]struct{}{}}
	}
	_, inYoung := p.young.ids[key]
	if _, inOlder := p.older.ids[key]; inYoung || inOlder {
		return false, nil
	}
	if len(p.young.ids) >= capacity {
		return false, errors.New("the table of recent proofs is full")
	}
	p.young.ids[key] = struct{}{}
	if until.After(p.young.until) {
		p.young.until = until
	}
	return true, nil
}
