package grants

import (
	"slices"
	"time"

	"github.com/tenure-oidc/tenure/internal/protocol/scopes"
	"github.com/tenure-oidc/tenure/internal/sets"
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
		sets.Subset(allowed.Scope, c.Scope) &&
		sets.Subset(allowed.Resources, c.Resources) &&
		sets.Subset(personal(allowed.Claims, c.Scope), c.Claims)
}

// Answer returns the consent after the user agreed to a request but for the
// refused scopes. Earlier answers to other questions stand.
func (c Consent) Answer(asked Permissions, refused []string, now time.Time) Consent {
	refused = sets.Intersect(refused, asked.Scope)
	allowed := asked.Without(refused...)
	// Agreeing to a claim by name lifts an earlier refusal of its scope.
	named := allowed.Claims.Names()
	stillRefused := slices.DeleteFunc(sets.Minus(c.Refused, allowed.Scope), func(scope string) bool {
		return len(sets.Intersect(scopes.Claims(scope), named)) > 0
	})
	return Consent{
		Scope:     sets.Union(sets.Minus(c.Scope, refused), allowed.Scope),
		Refused:   sets.Union(stillRefused, refused),
		Claims:    sets.Union(c.Claims, personal(allowed.Claims, nil)),
		Resources: sets.Union(c.Resources, allowed.Resources),
		GivenAt:   now,
	}
}

// personal returns the requested claims about the user that the scopes do not give.
func personal(claims Claims, given []string) []string {
	if claims.IsZero() {
		return nil
	}
	var guarded []string
	for _, scope := range sets.Minus(scopes.Standard(), given) {
		guarded = append(guarded, scopes.Claims(scope)...)
	}
	return sets.Intersect(claims.Names(), guarded)
}
