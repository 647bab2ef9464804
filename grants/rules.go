package grants

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/tenure-oidc/tenure/tokens"
)

// UsageRules say how long a token lasts, what it may mint, and how often.
// An unset field defers to the next level: grant, then client, then server.
type UsageRules struct {
	// ExpiresIn is the lifetime in seconds.
	ExpiresIn       int           `json:"expires_in,omitempty" yaml:"expires_in"`
	SupportsMinting []tokens.Type `json:"supports_minting,omitzero" yaml:"supports_minting"`
	// MaxUsage is how many exchanges a token is good for, or Unlimited. A
	// refresh token gets its successor with its last use.
	MaxUsage int `json:"max_usage,omitempty" yaml:"max_usage"`
}

// Unlimited is the MaxUsage of a token that is never spent.
const Unlimited = -1

// idToken may be listed in SupportsMinting, and changes nothing: the scope openid
// decides whether an ID token comes with an access token. Lists that were written
// before it was accepted lack it, and their clients must go on getting ID tokens.
const idToken tokens.Type = "id_token"

// Lifetime returns ExpiresIn as a duration.
func (u UsageRules) Lifetime() time.Duration { return time.Duration(u.ExpiresIn) * time.Second }

// Mints reports whether the token may be the parent of one of the given type.
func (u UsageRules) Mints(child tokens.Type) bool { return slices.Contains(u.SupportsMinting, child) }

// Spent reports whether a token that was used so often is used up.
func (u UsageRules) Spent(used int) bool { return u.MaxUsage > 0 && used >= u.MaxUsage }

// Over returns u with its unset fields taken from base.
func (u UsageRules) Over(base UsageRules) UsageRules {
	if u.ExpiresIn != 0 {
		base.ExpiresIn = u.ExpiresIn
	}
	if u.SupportsMinting != nil {
		base.SupportsMinting = u.SupportsMinting
	}
	if u.MaxUsage != 0 {
		base.MaxUsage = u.MaxUsage
	}
	return base
}

// Rules are the usage rules of one level, by type of token.
type Rules map[tokens.Type]UsageRules

// Validate names the first rule that cannot be enforced.
func (r Rules) Validate() error {
	for kind, rules := range r {
		if err := rules.validate(kind); err != nil {
			return fmt.Errorf("usage rules for %q: %w", kind, err)
		}
	}
	return nil
}

func (u UsageRules) validate(kind tokens.Type) error {
	const tenYears = 10 * 365 * 24 * 60 * 60
	switch {
	case kind != tokens.AuthorizationCode && kind != tokens.AccessToken && kind != tokens.RefreshToken:
		return errors.New("the types are authorization_code, access_token and refresh_token")
	case u.ExpiresIn < 0 || u.ExpiresIn > tenYears:
		return errors.New("expires_in must be between one second and ten years")
	case u.MaxUsage < Unlimited:
		return errors.New("max_usage must be positive, or -1 for no limit")
	case kind == tokens.AuthorizationCode && u.MaxUsage != 0 && u.MaxUsage != 1:
		return errors.New("a code is used once, so max_usage must be 1")
	case kind == tokens.AccessToken && u.MaxUsage > 0:
		return errors.New("uses of an access token are not counted, so remove max_usage")
	}
	for _, child := range u.SupportsMinting {
		if child != tokens.AccessToken && (kind == tokens.AccessToken || child != tokens.RefreshToken && child != idToken) {
			return fmt.Errorf("it cannot mint %q", child)
		}
	}
	return nil
}
