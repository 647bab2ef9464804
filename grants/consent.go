package grants

import (
	"slices"
	"time"

	"github.com/tenure-oidc/tenure/internal/scopes"
)

// Consent is what a user has answered one client so far. It lasts until it is
// withdrawn. Authorization details are never remembered: each is its own question.
type Consent struct {
	Scope     []string  `json:"scope"`
	Refused   []string  `json:"refused,omitempty"`
	Claims    []string  `json:"claims,omitempty"`
	Resources []string  `json:"resources,omitempty"`
	GivenAt   time.Time `json:"given_at"`
}

// Apply returns the request without what the user has refused, and reports
// whether they have agreed to the rest, authorization details aside.
func (c Consent) Apply(asked Permissions) (allowed Permissions, answered bool) {
	allowed = asked.Without(c.Refused...)
	return allowed, !c.GivenAt.IsZero() &&
		subset(allowed.Scope, c.Scope) &&
		subset(allowed.Resources, c.Resources) &&
		subset(personal(allowed.Claims, c.Scope), c.Claims)
}

// Answer returns the consent after the user agreed to a request but for the
// refused scopes. Earlier answers to other questions stand.
func (c Consent) Answer(asked Permissions, refused []string, now time.Time) Consent {
	refused = slices.DeleteFunc(slices.Clone(refused), func(scope string) bool { return !asked.Has(scope) })
	allowed := asked.Without(refused...)
	// Agreeing to a claim by name lifts an earlier refusal of its scope.
	stillRefused := slices.DeleteFunc(minus(c.Refused, allowed.Scope), func(scope string) bool {
		return !allowed.Claims.equal(allowed.Without(scope).Claims)
	})
	return Consent{
		Scope:     union(minus(c.Scope, refused), allowed.Scope),
		Refused:   union(stillRefused, refused),
		Claims:    union(c.Claims, personal(allowed.Claims, nil)),
		Resources: union(c.Resources, allowed.Resources),
		GivenAt:   now,
	}
}

// personal returns the requested claims about the user that the scopes do not give.
func personal(claims Claims, given []string) []string {
	if claims.IsZero() {
		return nil
	}
	var guarded []string
	for _, scope := range minus(scopes.Standard(), given) {
		guarded = append(guarded, scopes.Claims(scope)...)
	}
	return slices.DeleteFunc(claims.Names(), func(name string) bool { return !slices.Contains(guarded, name) })
}
