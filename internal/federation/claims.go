package federation

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"golang.org/x/oauth2"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/directory"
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
		if rest, ok := strings.CutPrefix(path, name+"."); ok && json.Unmarshal(value, &inner) == nil && inner.find(rest) != nil {
			return inner.find(rest)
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

// assertion gathers what the upstream says about the user, from userinfo too
// where the ID token lacks it. If the groups are unknown, it also says why.
func (up *upstream) assertion(ctx context.Context, meta *metadata, token *oauth2.Token, id *idToken) (a directory.Assertion, unknown, err error) {
	lacks := func(path string) bool { return id.all.find(path) == nil }
	needed := len(up.GroupMap) > 0 && lacks(up.GroupsClaim) || up.SCIM.Token != "" && lacks(up.SCIM.Claim)
	var info claims
	if meta.Userinfo != "" && (needed || lacks("name") || lacks("email")) {
		info, err = up.userinfo(ctx, meta, token.AccessToken, id.Subject)
	}
	switch {
	case err == nil || !needed: // A name or an email is not worth refusing a login.
	case errors.Is(err, errOtherSubject):
		return a, nil, up.unusable(fmt.Errorf("userinfo: %w", err))
	default:
		return a, nil, up.unreachable(fmt.Errorf("userinfo: %w", err))
	}
	// source returns the set that has the claim, the ID token for choice.
	source := func(path string) claims {
		if lacks(path) {
			return info
		}
		return id.all
	}
	text := func(path string) string { return source(path).text(path) }
	a = directory.Assertion{Subject: id.Subject, Key: text(up.SCIM.Claim), Partial: err != nil, Profile: config.User{
		Name:  cmp.Or(text("name"), strings.TrimSpace(text("given_name")+" "+text("family_name"))),
		Email: text("email"), Profile: map[string]string{},
	}}
	for _, set := range []claims{id.all, info} { // Only a set that has this address can vouch for it.
		a.Profile.EmailVerified = a.Profile.EmailVerified || set.text("email") == a.Profile.Email && set.flag("email_verified")
	}
	for _, claim := range config.ProfileClaims() {
		a.Profile.Profile[claim] = text(claim)
	}
	if up.SCIM.Token != "" && a.Key == "" { // Or the user would get a second account, out of SCIM's reach.
		return a, nil, up.unusable(fmt.Errorf("the claim %q, which scim.claim names, is missing", up.SCIM.Claim))
	}
	listed := true
	if groups := source(up.GroupsClaim).find(up.GroupsClaim); groups != nil {
		a.Groups, listed = texts(groups)
	}
	switch {
	case len(up.GroupMap) == 0:
	case !listed:
		unknown = fmt.Errorf("the claim %q is neither a name nor a list of names: correct groups_claim", up.GroupsClaim)
	case len(a.Groups) == 0 && (id.all.withholds(up.GroupsClaim) || info.withholds(up.GroupsClaim)):
		unknown = fmt.Errorf("the upstream sent _claim_names or hasgroups in place of %q, as the user has too many: have it send only this app's groups", up.GroupsClaim)
	}
	a.GroupsKnown = unknown == nil
	return a, unknown, nil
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
