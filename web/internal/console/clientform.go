package console

import (
	"github.com/tenure-oidc/tenure/internal/admin"
	"github.com/tenure-oidc/tenure/internal/config"
)

// A clientDraft is a client as its form edits it: with plain values where the
// settings have optional sections. What has no field stays as it is.
type clientDraft struct {
	config.Client
	public, restricted, ownLogin bool
	allow                        config.Members
	expiry                       config.AccessExpiry
}

func draftOf(c config.Client) *clientDraft {
	d := &clientDraft{Client: c, restricted: c.Allow != nil, ownLogin: !c.SingleSignOn()}
	effective := c.WithDefaults(config.Tokens{})
	d.GrantTypes = effective.GrantTypes
	if c.Allow != nil {
		d.allow = *c.Allow
	}
	if c.AccessExpiry != nil {
		d.expiry = *c.AccessExpiry
		d.expiry.After = effective.AccessExpiry.After
	}
	return d
}

func (d *clientDraft) client() config.Client {
	c := d.Client
	c.Allow, c.AccessExpiry, c.SSO = nil, nil, nil
	// Naming someone restricts the client, whether or not the box is ticked: the safer reading.
	if d.restricted || len(d.allow.Groups)+len(d.allow.Users) > 0 {
		c.Allow = &d.allow
	}
	if d.expiry.After != 0 {
		c.AccessExpiry = &d.expiry
	}
	if d.ownLogin {
		c.SSO = new(false)
	}
	return c
}

func (d *clientDraft) registration() admin.NewClient {
	return admin.NewClient{Client: d.client(), Public: d.public}
}

func (d *clientDraft) newFields() []field {
	return append([]field{
		textField("id", "Id", &d.ID).required().hint("The client_id. It cannot change."),
		checkField("public", "Public client", &d.public).hint("A browser or native app. It gets no secret, and must use PKCE."),
	}, d.fields()...)
}

func (d *clientDraft) fields() []field {
	var grantTypes []choice
	for _, g := range config.GrantTypes() {
		grantTypes = append(grantTypes, choice{g.Name, g.Label})
	}
	return []field{
		textField("name", "Name", &d.Name),
		textField("project", "Project", &d.Project).hint("Its tokens carry the roles of this project."),
		linesField("redirect_uris", "Redirect URIs", &d.RedirectURIs),
		choicesField("grant_types", "Grant types", &d.GrantTypes, grantTypes...),

		heading("Who may use it"),
		durationField("expiry_after", "Access lapses after", &d.expiry.After).hint("Time without use, such as 90d. Empty means never."),
		checkField("refresh_counts", "A background refresh counts as use", &d.expiry.RefreshCounts),
		checkField("restricted", "Only these groups and users", &d.restricted).hint("To let everyone in, untick this and empty both lists."),
		linesField("allow_groups", "Allowed groups", &d.allow.Groups),
		linesField("allow_users", "Allowed users", &d.allow.Users),
		checkField("require_second_factor", "Require a second factor", &d.RequireSecondFactor),
		checkField("own_login", "No single sign-on", &d.ownLogin).hint("It gets a sign-in of its own."),
		checkField("skip_consent", "Skip the consent page", &d.SkipConsent),

		heading("Tokens"),
		durationField("access_ttl", "Access token lifetime", &d.Tokens.AccessTTL).hint("Empty means the server’s."),
		durationField("refresh_ttl", "Refresh token lifetime", &d.Tokens.RefreshTTL).hint("Empty means the server’s."),
		linesField("scopes", "Scopes besides the standard ones", &d.Scopes),
		linesField("resources", "Resources", &d.Resources),
		linesField("exchange_from", "Clients whose tokens it may exchange", &d.ExchangeFrom),
		checkField("claims_in_id_token", "Put claims in the ID token too", &d.ClaimsInIDToken),
		checkField("resource_server", "Resource server", &d.ResourceServer).hint("It may introspect others’ tokens, and read the revocation feed."),

		heading("Signing out"),
		linesField("post_logout_redirect_uris", "Post-logout redirect URIs", &d.PostLogoutRedirectURIs),
		textField("backchannel_logout_uri", "Back-channel logout URI", &d.BackchannelLogoutURI),
		textField("frontchannel_logout_uri", "Front-channel logout URI", &d.FrontchannelLogoutURI),
	}
}
