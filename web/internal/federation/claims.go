package federation

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/tenure-oidc/tenure/internal/config"
)

var errOtherSubject = errors.New("its sub is not the ID token's")

// claims are an ID token's or a userinfo response's.
type claims map[string]json.RawMessage

// find returns a claim, or nil. A dot leads into an object, unless it is part of
// the name, as in https://example.com/groups.
func (c claims) find(path string) json.RawMessage {
	if value, ok := c[path]; ok && string(value) != "null" {
		return value
	}
	for name, value := range c {
		var inner claims
		rest, ok := strings.CutPrefix(path, name+".")
		if !ok || json.Unmarshal(value, &inner) != nil {
			continue
		}
		if found := inner.find(rest); found != nil {
			return found
		}
	}
	return nil
}

func (c claims) text(path string) (value string) {
	_ = json.Unmarshal(c.find(path), &value) // Anything else counts as absent.
	return value
}

// flag reads true, which some providers put in quotes.
func (c claims) flag(name string) bool { return strings.Trim(string(c[name]), `"`) == "true" }

// withholds reports whether a claim exists but was left out, as Entra ID does
// past 200 groups (OpenID Connect Core §5.6.2).
func (c claims) withholds(path string) bool {
	top, _, _ := strings.Cut(path, ".")
	return c.find("_claim_names."+path) != nil || c.find("_claim_names."+top) != nil || path == "groups" && c.flag("hasgroups")
}

// texts reads a list of strings or numbers, or a single one.
func texts(value json.RawMessage) (list []string, ok bool) {
	var items []json.RawMessage
	if json.Unmarshal(value, &items) != nil {
		items = []json.RawMessage{value}
	}
	for _, item := range items {
		var text string
		var number json.Number
		if json.Unmarshal(item, &text) != nil && json.Unmarshal(item, &number) != nil {
			return nil, false
		}
		list = append(list, cmp.Or(text, number.String()))
	}
	return list, true
}

// A testimony is all that an upstream says about a user at one login.
type testimony struct {
	token, userinfo claims
	// partial is set if userinfo was asked, and failed.
	partial bool
}

// source returns the set that has a claim, the ID token for choice.
func (t testimony) source(path string) claims {
	if t.token.find(path) == nil {
		return t.userinfo
	}
	return t.token
}

func (t testimony) text(path string) string { return t.source(path).text(path) }

// gather asks userinfo for what the ID token lacks.
func (up *upstream) gather(ctx context.Context, meta *metadata, accessToken string, id *idToken) (t testimony, err error) {
	t.token = id.all
	lacks := func(path string) bool { return t.token.find(path) == nil }
	needed := len(up.GroupMap) > 0 && lacks(up.GroupsClaim) || up.SCIM.Token != "" && lacks(up.SCIM.Claim)
	if meta.Userinfo != "" && (needed || lacks("name") || lacks("email")) {
		t.userinfo, err = up.userinfo(ctx, meta, accessToken, id.Subject)
	}
	switch {
	case err == nil || !needed: // A name or an email is not worth refusing a login.
		t.partial = err != nil
	case errors.Is(err, errOtherSubject):
		return t, up.unusable(fmt.Errorf("userinfo: %w", err))
	default:
		return t, up.unreachable(fmt.Errorf("userinfo: %w", err))
	}
	if up.SCIM.Token != "" && t.text(up.SCIM.Claim) == "" { // Or the user would get a second account, out of SCIM's reach.
		return t, up.unusable(fmt.Errorf("the claim %q, which scim.claim names, is missing", up.SCIM.Claim))
	}
	return t, nil
}

func (t testimony) profile() config.User {
	p := config.User{
		Name:  cmp.Or(t.text("name"), strings.TrimSpace(t.text("given_name")+" "+t.text("family_name"))),
		Email: t.text("email"), Profile: map[string]string{},
	}
	for _, set := range []claims{t.token, t.userinfo} { // Only a set that has this address can vouch for it.
		p.EmailVerified = p.EmailVerified || set.text("email") == p.Email && set.flag("email_verified")
	}
	for _, claim := range config.ProfileClaims() {
		p.Profile[claim] = t.text(claim)
	}
	return p
}

// groups returns the upstream's names of the user's groups, or why they are unknown.
func (up *upstream) groups(t testimony) (names []string, err error) {
	if len(up.GroupMap) == 0 {
		return nil, nil
	}
	path, listed := up.GroupsClaim, true
	if value := t.source(path).find(path); value != nil {
		names, listed = texts(value)
	}
	switch {
	case !listed:
		return nil, fmt.Errorf("the claim %q is neither a name nor a list of names: correct groups_claim", path)
	case len(names) == 0 && (t.token.withholds(path) || t.userinfo.withholds(path)):
		return nil, fmt.Errorf("the upstream sent _claim_names or hasgroups in place of %q, as the user has too many: have it send only this app's groups", path)
	}
	return names, nil
}

// userinfo implements OpenID Connect Core §5.3.
func (up *upstream) userinfo(ctx context.Context, meta *metadata, accessToken, subject string) (info claims, err error) {
	body, err := up.get(ctx, meta.Userinfo, accessToken)
	if body = bytes.TrimSpace(body); err == nil && !bytes.HasPrefix(body, []byte("{")) {
		body, err = meta.signed(ctx, string(body))
	}
	if err == nil {
		err = json.Unmarshal(body, &info)
	}
	if err != nil {
		return nil, err
	}
	if info.text("sub") != subject {
		return nil, errOtherSubject
	}
	return info, nil
}
