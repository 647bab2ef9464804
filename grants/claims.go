package grants

import (
	"encoding/json"
	"errors"
	"maps"
	"reflect"
	"slices"
)

// Claims is the claims parameter of OpenID Connect Core §5.5, which also takes
// an introspection member. A nil request asks for a claim in the default manner.
type Claims struct {
	UserInfo      map[string]*ClaimRequest `json:"userinfo,omitempty"`
	IDToken       map[string]*ClaimRequest `json:"id_token,omitempty"`
	Introspection map[string]*ClaimRequest `json:"introspection,omitempty"`
}

// A ClaimRequest qualifies the request for one claim.
type ClaimRequest struct {
	Essential bool              `json:"essential,omitempty"`
	Value     json.RawMessage   `json:"value,omitempty"`
	Values    []json.RawMessage `json:"values,omitzero"`
}

// ParseClaims reads the claims parameter. An empty one asks for nothing.
func ParseClaims(text string) (Claims, error) {
	if text == "" {
		return Claims{}, nil
	}
	var c *Claims
	if err := checkJSON(text); err != nil {
		return Claims{}, errors.New("claims " + err.Error())
	}
	if err := json.Unmarshal([]byte(text), &c); err != nil || c == nil {
		return Claims{}, errors.New("claims must be an object whose members map claim names to null or an object")
	}
	return c.merge(Claims{}), nil
}

// IsZero reports whether no claim is asked for.
func (c Claims) IsZero() bool { return len(c.UserInfo)+len(c.IDToken)+len(c.Introspection) == 0 }

// Names returns the claims that are asked for anywhere, sorted.
func (c Claims) Names() []string {
	var names []string
	for _, member := range c.members() {
		names = slices.AppendSeq(names, maps.Keys(*member))
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func (c *Claims) members() [3]*map[string]*ClaimRequest {
	return [...]*map[string]*ClaimRequest{&c.UserInfo, &c.IDToken, &c.Introspection}
}

func (c Claims) equal(other Claims) bool {
	return c.IsZero() && other.IsZero() || reflect.DeepEqual(c, other)
}

// merge returns a copy in which an empty member is nil, so that equal can compare.
func (c Claims) merge(other Claims) Claims {
	var merged Claims
	for i, member := range merged.members() {
		if first, second := *c.members()[i], *other.members()[i]; len(first)+len(second) > 0 {
			*member = map[string]*ClaimRequest{}
			maps.Copy(*member, first)
			maps.Copy(*member, second)
		}
	}
	return merged
}

func (c Claims) without(names []string) Claims {
	rest := c.merge(Claims{})
	for _, member := range rest.members() {
		maps.DeleteFunc(*member, func(name string, _ *ClaimRequest) bool { return slices.Contains(names, name) })
	}
	return rest.merge(Claims{})
}
