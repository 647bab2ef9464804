package op

import (
	"cmp"
	"context"
	"net/http"
	"strings"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/events/audit"
	"github.com/tenure-oidc/tenure/internal/events/audit/reason"
	"github.com/tenure-oidc/tenure/internal/identity/directory"
	"github.com/tenure-oidc/tenure/internal/protocol/wire"
	"github.com/tenure-oidc/tenure/tokens"
)

// Every protocolError is audited on its way out. This file works out what the
// audit event says, which may be more than the other side is told.

// because names the reason, where the error's code is too broad to be one.
func (e *protocolError) because(word string) *protocolError {
	e.note.Reason = word
	return e
}

// dueTo is because, for a reason of the validity check.
func (e *protocolError) dueTo(why tokens.Reason) *protocolError {
	e.note.Detail = why.Error()
	return e.because(string(why))
}

// at names the client, and the owner if that is an application credential.
func (e *protocolError) at(client *directory.Client) *protocolError {
	e.note.Client = client.ID
	if client.Credential != nil {
		e.note.Kind, e.note.User = "credential", client.Credential.Owner
	}
	return e
}

// about names the authentic token that was refused, and so its user.
func (e *protocolError) about(t *tokens.Token) *protocolError {
	e.noteToken(t)
	return e
}

func (e *protocolError) noteToken(t *tokens.Token) {
	if t == nil {
		return
	}
	e.note.Client, e.note.AuditID, e.note.Class = cmp.Or(e.note.Client, t.Client), t.ID(), audit.Known
	if !tokens.IsServiceUser(t.User) {
		e.note.User = t.User
	}
}

// routine marks what apps meet in their normal work.
func (e *protocolError) routine() *protocolError {
	e.note.Class = audit.Routine
	return e
}

// unaudited marks an answer that refuses nothing, or repeats a refusal that was audited.
func (e *protocolError) unaudited() *protocolError {
	e.silent = true
	return e
}

// audited returns a reply that first records the refusal. An endpoint must not
// record it itself, because it may be run again.
func (p *Provider) audited(ctx context.Context, e *protocolError, reply http.Handler) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if note := e.note; !e.silent {
			note.Reason, note.Detail = cmp.Or(note.Reason, e.Code), cmp.Or(note.Detail, e.Description)
			p.core.Audit.Refuse(ctx, note)
		}
		reply.ServeHTTP(w, r)
	}
}

// noteRequest adds what a request had shown by the time that it was refused.
func (p *Provider) noteRequest(e *protocolError, rt *route, r *request) context.Context {
	ctx := r.Context()
	e.note.Action, e.note.Kind = cmp.Or(actions[rt.kind], audit.RequestRefused), cmp.Or(e.note.Kind, rt.kind)
	if kind, ok := grantKinds[r.params.Get("grant_type")]; ok && e.note.Kind == kindToken {
		e.note.Kind = kind
	}
	if rt.page {
		return p.noteVisitor(e, r)
	}
	if r.client == nil {
		return ctx
	}
	if e = e.at(r.client); !r.client.Public() && e.note.Class == audit.Stranger {
		e.note.Class = audit.Known
	}
	if rt.kind == kindToken {
		e.noteToken(p.readToken(cmp.Or(r.params.Get("refresh_token"), r.params.Get("subject_token"), r.params.Get("code"))))
	}
	return audit.As(ctx, audit.ByClient, r.client.ID)
}

// noteVisitor names the user whom the browser's cookie shows, if there is one.
func (p *Provider) noteVisitor(e *protocolError, r *request) context.Context {
	logins := p.jar.Load(r.Request).Logins
	user := cmp.Or(logins[e.note.Client].User, logins[""].User)
	if user == "" {
		return r.Context()
	}
	e.note.User, e.note.Class = user, audit.Known
	return audit.As(r.Context(), audit.ByUser, user)
}

// readToken returns nil unless the token is one of ours, valid or not.
func (p *Provider) readToken(raw string) *tokens.Token {
	if t, _, err := wire.Read(p.core.Keys, p.issuer, raw); err == nil {
		return t
	}
	return nil
}

// noteFlow adds what is known of an authorization request. The user is the initiator of ctx.
func noteFlow(ctx context.Context, e *protocolError, a *authorization) *protocolError {
	e.note.Action, e.note.Kind, e.note.Client = audit.AuthorizationRefused, kindAuthorization, a.Client
	switch {
	case a.UserCode != "":
		e.note.Kind = kindDevice
	case a.Silent:
		e.note.Kind = "silent_renewal"
	}
	if who := audit.InitiatorOf(ctx); who.Kind == audit.ByUser && who.ID != "" {
		e.note.User, e.note.Class = who.ID, audit.Known
	}
	return e
}

// The kinds of request that more than one place names.
const (
	kindAuthorization = "authorization"
	kindDevice        = "device"
	kindToken         = "token"
	kindIntrospection = "introspection"
	kindUserinfo      = "userinfo"
)

var actions = map[string]audit.Action{
	kindAuthorization: audit.AuthorizationRefused, kindDevice: audit.AuthorizationRefused,
	kindToken: audit.TokenRefused, kindIntrospection: audit.TokenRefused, kindUserinfo: audit.TokenRefused,
}

var grantKinds = map[string]string{
	config.GrantCode: "code", config.GrantRefresh: "refresh", config.GrantClientCredentials: "client_credentials",
	config.GrantExchange: "exchange", config.GrantDevice: kindDevice,
}

// unusable says in the audit event why a client that was looked up cannot be served.
func (e *protocolError) unusable(client *directory.Client) *protocolError {
	switch {
	case client == nil:
		e.note.Detail = "no client has the id that was sent"
		return e.because(reason.UnknownClient)
	case client.Suspended:
		return e.at(client).dueTo(tokens.ClientDisabled)
	}
	return e.at(client)
}

// unregistered refuses an address that is not among a client's, and keeps both for the admin.
func unregistered(client *directory.Client, param, sent string, registered []string) *protocolError {
	e := invalidRequest(param + " is not one of the client's " + param + "s").because(reason.RedirectURIMismatch).at(client)
	e.note.Mismatch = &audit.Mismatch{Sent: sent, Registered: registered}
	for _, uri := range registered {
		if difference := nearMiss(uri, sent); difference != "" {
			e.note.Detail = e.Description + "; it differs from " + uri + " only in " + difference
			break
		}
	}
	return e
}

// nearMiss names the one small thing in which two addresses differ, if that is all.
func nearMiss(registered, sent string) string {
	afterScheme := func(uri string) string { return uri[strings.IndexByte(uri, ':')+1:] }
	beforeQuery := func(uri string) string { return uri[:strings.IndexAny(uri+"?", "?#")] }
	switch {
	case strings.TrimRight(registered, "/") == strings.TrimRight(sent, "/"):
		return "the slash at the end"
	case strings.EqualFold(registered, sent):
		return "upper and lower case"
	case afterScheme(registered) == afterScheme(sent):
		return "the scheme"
	case beforeQuery(registered) == beforeQuery(sent):
		return "the query or fragment"
	}
	return ""
}
