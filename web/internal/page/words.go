package page

import (
	"cmp"
	"net/url"
	"slices"
	"strings"

	"github.com/tenure-oidc/tenure/internal/identity/directory"
	"github.com/tenure-oidc/tenure/internal/protocol/scopes"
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

// NameOf returns what to call a user.
func NameOf(u *directory.User) string { return cmp.Or(u.Name, u.Email, u.ID) }

// DeviceOf names the browser behind a User-Agent header, such as "Firefox on Linux".
func DeviceOf(agent string) string {
	// Each agent also claims to be those listed after it.
	first := func(marksAndNames ...string) string {
		for i := 0; i+1 < len(marksAndNames); i += 2 {
			if strings.Contains(agent, marksAndNames[i]) {
				return marksAndNames[i+1]
			}
		}
		return ""
	}
	name := first("Edg", "Edge", "OPR/", "Opera", "SamsungBrowser/", "Samsung Internet", "Firefox/", "Firefox", "FxiOS/", "Firefox",
		"Chrome/", "Chrome", "CriOS/", "Chrome", "Safari/", "Safari")
	system := first("iPhone", "iPhone", "iPad", "iPad", "Android", "Android", "Windows", "Windows",
		"Macintosh", "macOS", "CrOS", "ChromeOS", "Linux", "Linux")
	if name == "" || system == "" {
		return cmp.Or(name, system)
	}
	return name + " on " + system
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
	if up := k.Config.Upstream(id); up != nil && up.Name != "" {
		return up.Name
	}
	return id
}
