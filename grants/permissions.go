package grants

import (
	"errors"
	"slices"

	"github.com/tenure-oidc/tenure/internal/protocol/scopes"
	"github.com/tenure-oidc/tenure/internal/sets"
)

// Errors for asking for more than was granted.
var (
	ErrScope   = errors.New("the scope is wider than what was granted")
	ErrTarget  = errors.New("the resource or audience is not among those granted")
	ErrDetails = errors.New("the authorization details are not among those granted")
)

// Permissions are what a client asks for, or was granted.
type Permissions struct {
	Scope  []string `json:"scope" cbor:"1,keyasint,omitempty"`
	Claims Claims   `json:"claims,omitzero" cbor:"2,keyasint,omitzero"`
	// Resources are RFC 8707 resource indicators, which become audiences.
	Resources            []string `json:"resources,omitempty" cbor:"3,keyasint,omitempty"`
	AuthorizationDetails Details  `json:"authorization_details,omitempty" cbor:"4,keyasint,omitempty"`
}

// Has reports whether the scope is among the permissions.
func (p Permissions) Has(scope string) bool { return slices.Contains(p.Scope, scope) }

// Offline reports whether the permissions outlast the login.
func (p Permissions) Offline() bool { return p.Has(scopes.Offline) }

// Covers reports whether asked holds nothing new. Claims must be the same,
// since they are a property of the grant that no token narrows.
func (p Permissions) Covers(asked Permissions) bool {
	_, err := p.Narrow(asked)
	return err == nil && p.Claims.equal(asked.Claims)
}

// Narrow returns what a token request gets: what it asked for, and everything
// granted where it asked for nothing.
func (p Permissions) Narrow(asked Permissions) (Permissions, error) {
	switch {
	case !sets.Subset(asked.Scope, p.Scope):
		return Permissions{}, ErrScope
	case !sets.Subset(asked.Resources, p.Resources):
		return Permissions{}, ErrTarget
	case !sets.Subset(asked.AuthorizationDetails, p.AuthorizationDetails):
		return Permissions{}, ErrDetails
	}
	if len(asked.Scope) > 0 {
		p.Scope = asked.Scope
	}
	if len(asked.Resources) > 0 {
		p.Resources = asked.Resources
	}
	if len(asked.AuthorizationDetails) > 0 {
		p.AuthorizationDetails = asked.AuthorizationDetails
	}
	return p, nil
}

// Merge returns everything that either holds.
func (p Permissions) Merge(other Permissions) Permissions {
	return Permissions{
		Scope:                sets.Union(p.Scope, other.Scope),
		Claims:               p.Claims.merge(other.Claims),
		Resources:            sets.Union(p.Resources, other.Resources),
		AuthorizationDetails: sets.Union(p.AuthorizationDetails, other.AuthorizationDetails),
	}
}

// Without removes scopes, and with them the claims that they stand for.
func (p Permissions) Without(refused ...string) Permissions {
	if len(refused) == 0 {
		return p
	}
	var claims []string
	for _, scope := range sets.Intersect(scopes.Standard(), refused) {
		claims = append(claims, scopes.Claims(scope)...)
	}
	p.Scope, p.Claims = sets.Minus(p.Scope, refused), p.Claims.without(claims)
	return p
}
