package page

import (
	"net/url"
	"slices"

	"github.com/tenure-oidc/tenure/internal/directory"
	"github.com/tenure-oidc/tenure/internal/scopes"
)

// A Scope is a scope in a user's words.
type Scope struct{ Name, Label, Detail string }

// DescribeScope says what a scope gives an app.
func DescribeScope(name string) Scope {
	switch name {
	case scopes.OpenID:
		return Scope{name, "Your identity", "An identifier for your account"}
	case scopes.Profile:
		return Scope{name, "Your profile", "Your name, username and other details"}
	case scopes.Email:
		return Scope{name, "Your email address", "And whether it is verified"}
	case scopes.Groups:
		return Scope{name, "Your groups", "The groups that you are in"}
	case scopes.Roles:
		return Scope{name, "Your roles", "What you may do in this app"}
	case scopes.Offline:
		return Scope{name, "Offline access", "Keep this access after you sign out"}
	}
	return Scope{name, name, "A permission that this app defines"}
}

// HomeOf returns the best guess at a client's front page, or "" if it has none on the web.
func HomeOf(client *directory.Client) string {
	for _, uri := range slices.Concat(client.PostLogoutRedirectURIs, client.RedirectURIs) {
		u, err := url.Parse(uri)
		switch {
		case err != nil, u.Scheme != "https" && u.Scheme != "http":
		case slices.Contains(client.PostLogoutRedirectURIs, uri):
			return uri
		default:
			return u.Scheme + "://" + u.Host + "/"
		}
	}
	return ""
}

// UpstreamName returns what to call an upstream, also one that is gone.
func (k *Kit) UpstreamName(id string) string {
	if up := k.Directory.Upstream(id); up != nil && up.Name != "" {
		return up.Name
	}
	return id
}
