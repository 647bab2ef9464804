package op

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"path"
	"strings"

	"github.com/tenure-oidc/tenure/grants"
	"github.com/tenure-oidc/tenure/internal/events/audit"
	"github.com/tenure-oidc/tenure/internal/protocol/scopes"
	"github.com/tenure-oidc/tenure/sessionmgr"
	"github.com/tenure-oidc/tenure/tokens"
)

func invalidGrantID() *protocolError {
	return refuse("invalid_grant_id", sessionmgr.ErrGrantID.Error())
}

// readManagement implements Grant Management for OAuth 2.0 §5.2.
func (p *Provider) readManagement(ctx context.Context, a *authorization, params url.Values) error {
	action, id := params.Get("grant_management_action"), params.Get("grant_id")
	succeeds := action == "merge" || action == "replace"
	switch {
	case action == "" && id == "":
		return nil
	case action != "create" && !succeeds:
		return invalidRequest("grant_management_action must be create, merge or replace")
	case succeeds != (id != ""):
		return invalidRequest("merge and replace need a grant_id, and create takes none")
	case a.client.Public():
		return invalidRequest("only a confidential client may manage grants")
	}
	a.Management = &sessionmgr.Management{GrantID: id, Merge: action == "merge"}
	if !succeeds {
		return nil
	}
	// Whose grant it is can be checked only after the login.
	_, _, err := p.sessions.ManagedGrant(ctx, a.Client, id)
	if errors.Is(err, sessionmgr.ErrGrantID) {
		return invalidGrantID()
	}
	return err
}

// manageGrant implements the query and the revocation of §6.
func (p *Provider) manageGrant(ctx context.Context, r *request) (http.Handler, error) {
	scope := scopes.GrantQuery
	if r.Method == http.MethodDelete {
		scope = scopes.GrantRevoke
	}
	verdict, err := p.accessToken(ctx, r, scope)
	if err != nil {
		return nil, err
	}
	// A user's token must not reach other users' grants, nor an exchanged one another client's.
	if verdict.Token.User != tokens.ServiceUser(r.client.ID) {
		return nil, refuse("access_denied", "the token must come from the client_credentials grant").withStatus(http.StatusForbidden)
	}
	key, granted, err := p.sessions.ManagedGrant(ctx, r.client.ID, path.Base(r.URL.Path))
	if err == nil && r.Method == http.MethodDelete {
		err = p.sessions.RevokeGrant(audit.As(ctx, audit.ByClient, r.client.ID), key)
	}
	switch {
	case errors.Is(err, sessionmgr.ErrGrantID), errors.Is(err, sessionmgr.ErrNotFound):
		return nil, invalidGrantID().withStatus(http.StatusNotFound)
	case r.Method == http.MethodDelete:
		return jsonReply(http.StatusNoContent, nil), err
	}
	return jsonReply(http.StatusOK, describeGrant(granted)), err
}

type grantDescription struct {
	Scopes               []scopeSet     `json:"scopes,omitempty"`
	Claims               []string       `json:"claims,omitempty"`
	AuthorizationDetails grants.Details `json:"authorization_details,omitempty"`
}

type scopeSet struct {
	Scope     string   `json:"scope"`
	Resources []string `json:"resource,omitempty"`
}

func describeGrant(granted grants.Permissions) *grantDescription {
	d := &grantDescription{Claims: granted.Claims.Names(), AuthorizationDetails: granted.AuthorizationDetails}
	if len(granted.Scope) > 0 {
		d.Scopes = []scopeSet{{strings.Join(granted.Scope, " "), granted.Resources}}
	}
	return d
}
