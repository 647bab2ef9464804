package api

import (
	"cmp"
	"encoding/json"
	"errors"
	"maps"
	"net/http"
	"slices"

	"github.com/tenure-oidc/tenure/internal/admin"
	"github.com/tenure-oidc/tenure/internal/admin/permit"
	"github.com/tenure-oidc/tenure/sessionmgr"
	"github.com/tenure-oidc/tenure/tokens/revocation"
)

func (a *api) userSessions(r *request) (any, error) {
	info, err := a.svc.Sessions.SessionInfo(r.ctx, r.key())
	return info.UserSession, err
}

func (a *api) clientSession(r *request) (any, error) {
	info, err := a.svc.Sessions.SessionInfo(r.ctx, r.key())
	return info.ClientSession, err
}

func (a *api) grant(r *request) (any, error) {
	info, err := a.svc.Sessions.SessionInfo(r.ctx, r.key())
	return info.Grant, err
}

func (a *api) sessionsAtClient(r *request) (any, error) {
	if _, err := a.svc.Client(r.ctx, r.ids["client"]); err != nil {
		return nil, err
	}
	return admin.PageOf(a.svc.Sessions.ClientSessions(r.ctx, r.ids["client"], r.page.Cursor, r.page.Limit))
}

func (a *api) revoke(r *request) error {
	return a.svc.Revoke(r.ctx, admin.Target{Key: r.key(), SID: r.ids["sid"]})
}

func (a *api) setTerms(r *request) (any, error) {
	var in termsBody
	if err := r.decode(&in); err != nil {
		return nil, err
	}
	terms := sessionmgr.Terms{NotBefore: in.NotBefore.Time, ExpiresAt: in.ExpiresAt.Time, UsageRules: in.UsageRules}
	if err := a.svc.Sessions.SetTerms(r.ctx, r.key(), terms); err != nil {
		return nil, err
	}
	return a.grant(r)
}

func (a *api) lookup(r *request) (any, error) {
	var in lookupBody
	if err := r.decode(&in); err != nil {
		return nil, err
	}
	return a.svc.Lookup(r.ctx, in.Token)
}

func (a *api) revokeToken(r *request) (any, error) {
	var in revokeTokenBody
	if err := r.decode(&in); err != nil {
		return nil, err
	}
	switch {
	case in.Token != "" && in.SessionKey == "" && in.ID == "":
		return nil, a.svc.Sessions.RevokeTokenValue(r.ctx, admin.BareToken(in.Token), in.Recursive)
	case in.Token != "" || in.SessionKey == "" || in.ID == "":
		return nil, admin.Invalid("give either token, or both session_key and id")
	}
	key, err := sessionmgr.ParseKey(in.SessionKey)
	if err != nil {
		return nil, err
	}
	if key.Grant == "" {
		return nil, admin.Invalid("session_key must be that of the token's grant: user;;client;;grant")
	}
	return nil, a.svc.Revoke(r.ctx, admin.Target{Key: key, Token: in.ID, Recursive: in.Recursive})
}

func (a *api) events(r *request) (any, error) {
	return a.svc.Events(r.ctx, r.page.Cursor, r.page.Limit)
}

func (a *api) recordEvent(r *request) (any, error) {
	var in eventBody
	data, err := r.object()
	if errors.Is(err, errNoBody) && !r.dryRun { // It is no dry run, so a missing permission comes first.
		return nil, cmp.Or(a.allow(r, permit.Administer), err)
	}
	if err != nil {
		return nil, err
	}
	if err := unmarshal(data, &in); err != nil {
		return nil, err
	}
	if err := refuseEmpty(data); err != nil {
		return nil, err
	}
	event := revocation.Event{Selectors: in.Selectors, IssuedBefore: in.IssuedBefore.Time}
	event.ExpiresAt = in.ExpiresAt.Time
	if in.DryRun || r.dryRun {
		r.status = http.StatusOK
		return a.svc.PreviewEvent(r.ctx, event)
	}
	if err := a.allow(r, permit.Administer); err != nil {
		return nil, err
	}
	return a.svc.RecordEvent(r.ctx, event)
}

// refuseEmpty keeps a script's unset variable from widening an event, since an
// unset selector matches everything.
func refuseEmpty(object []byte) error {
	var fields map[string]json.RawMessage
	if err := unmarshal(object, &fields); err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		if value := string(fields[name]); value == `""` || value == "null" {
			return admin.Invalid("%s is empty: give it a value, or leave it out", name)
		}
	}
	return nil
}
