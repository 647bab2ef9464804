// Package revocation says which tokens a revocation event covers.
package revocation

import "time"

// An Event revokes the tokens that match its selectors and were minted before it.
type Event struct {
	// ID orders the event against tokens: it covers those whose Seq is lower.
	ID uint64 `json:"id"`
	// IssuedBefore is RevokedAt unless the event is backdated. Only then do
	// clocks matter: it spares the tokens issued at or after this time.
	IssuedBefore time.Time `json:"issued_before"`
	RevokedAt    time.Time `json:"revoked_at"`
	Selectors
}

// Selectors choose tokens. Unset ones match everything; set ones must all
// match. Those that name an origin match any origin of an exchanged token.
type Selectors struct {
	// AuditID matches the token's own id.
	AuditID string `json:"audit_id,omitempty"`
	// AuditChainID matches the id of the token's root.
	AuditChainID string `json:"audit_chain_id,omitempty"`
	// LineageID matches the token with this id and all its descendants.
	LineageID string `json:"lineage_id,omitempty"`
	// UserID matches the token's user, who is also the trustor, or a trustee.
	UserID string `json:"user_id,omitempty"`
	// DomainID matches the user's domain or a project's.
	DomainID  string `json:"domain_id,omitempty"`
	ProjectID string `json:"project_id,omitempty"`
	RoleID    string `json:"role_id,omitempty"`
	// GroupID matches any group that the token asserts.
	GroupID string `json:"group_id,omitempty"`
	// TrustID matches a grant that an exchange made.
	TrustID string `json:"trust_id,omitempty"`
	// ConsumerID matches the client.
	ConsumerID string `json:"consumer_id,omitempty"`
	// AccessTokenID matches the grant: the standing authorization.
	AccessTokenID string `json:"access_token_id,omitempty"`
	// SessionID matches the login that the token is tied to.
	SessionID string `json:"session_id,omitempty"`
	// ExpiresAt matches the token's expiry, to the second.
	ExpiresAt time.Time `json:"expires_at,omitzero"`
}
