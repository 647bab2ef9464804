package portal

import (
	"cmp"
	"context"
	"strings"
	"time"

	"github.com/labstack/echo/v4"

	"github.com/tenure-oidc/tenure/internal/events/audit"
	"github.com/tenure-oidc/tenure/internal/identity/directory"
	"github.com/tenure-oidc/tenure/internal/identity/mfa"
	"github.com/tenure-oidc/tenure/web/internal/page"
)

const (
	activityPage  = 30
	cursorPurpose = "activity cursor"
)

type happening struct {
	Time    time.Time
	What    string
	Warning bool
	// By is the user's device and address, or else who acted.
	By string
}

func (p *portal) activity(c echo.Context) error {
	ctx, user := c.Request().Context(), userOf(c).ID
	// Cursors are sealed, so that nobody can page past the making of their account.
	opened, _ := p.Keys.Open(cursorPurpose, c.QueryParam("before"))
	cursor, own := strings.CutPrefix(string(opened), user+"\x00")
	if !own {
		cursor = ""
	}
	list, older, err := p.listActivity(ctx, userOf(c), cursor, activityPage)
	if err != nil {
		return err
	}
	if older != "" {
		older = p.Keys.Seal(cursorPurpose, []byte(user+"\x00"+older))
	}
	return p.show(c, "activity", "Security activity", struct {
		List  []happening
		Older string
	}{list, older})
}

func (p *portal) listActivity(ctx context.Context, u *directory.User, cursor string, limit int) (list []happening, next string, err error) {
	// An app that keeps being refused must not crowd out the sign-ins.
	q := audit.Query{User: u.ID, Cursor: cursor, Limit: limit, Wants: func(r *audit.Record) bool { return !r.Failed || r.Action == audit.Login }}
	if u.Sub() != u.ID { // The id was someone else's, whose refusals may outlast the making of this account.
		if q.Since, err = p.Audit.Oldest(ctx); err != nil {
			return nil, "", err
		}
	}
	records, next, err := p.Audit.History(ctx, q)
	for _, r := range records {
		if what := p.describe(ctx, r); what != "" {
			list = append(list, happening{r.Time, what, r.Failed || r.Action == audit.Replay, actor(r, u.ID)})
		}
		if r.Kind == "user" && r.Action == audit.Create {
			return list, "", nil // What came before was someone else of the same id.
		}
	}
	return list, next, err
}

// actor does not tell a user where an admin was.
func actor(r audit.Record, user string) string {
	switch who := r.Initiator; {
	case who.Kind == audit.ByUser && who.ID == user:
		return strings.Trim(page.DeviceOf(who.Agent)+" · "+who.Address, " ·")
	case who.Kind == audit.ByUser, who.Kind == audit.ByAdmin:
		return "An administrator"
	case who.Kind == audit.ByClient:
		return "The app"
	case who.Kind == audit.BySCIM, who.Kind == audit.ByUpstream:
		return "Your organisation"
	}
	return "Automatic"
}

// describe returns "" for an event that says nothing to a user.
func (p *portal) describe(ctx context.Context, r audit.Record) string {
	if r.Failed {
		return "Failed sign-in: " + r.Why()
	}
	name := r.Client
	if r.Client != "" {
		if client, err := p.Catalog.Client(ctx, r.Client); err == nil {
			name = client.Name
		}
	}
	text := cmp.Or(phrases[phrase{r.Action, r.Kind}], phrases[phrase{action: r.Action}])
	return strings.NewReplacer("{app}", cmp.Or(name, "every app"), "{target}", r.Target).Replace(text)
}

type phrase struct {
	action audit.Action
	kind   string
}

var phrases = map[phrase]string{
	{action: audit.Login}:          "Signed in",
	{action: audit.Logout}:         "Signed out",
	{action: audit.Revoke}:         "A session at {app} was ended",
	{action: audit.Replay}:         "A used token of {app} came back, so that session was ended",
	{action: audit.Consent}:        "Allowed {app}",
	{action: audit.ConsentRemoved}: "Withdrew consent to {app}",
	{action: audit.AccessLapsing}:  "Access to {app} was about to lapse",
	{action: audit.AccessLapsed}:   "Access to {app} lapsed",
	{action: audit.AccessRequest}:  "Requested access to {app}",
	{action: audit.AccessGranted}:  "Access to {app} was granted",
	{action: audit.AccessDenied}:   "A request for {app} was denied",
	{action: audit.AccessRemoved}:  "Access to {app} was withdrawn",

	{audit.SessionEnded, "grant"}:  "A session at {app} ended, because it was no longer allowed",
	{audit.Revoke, "access_token"}: "Tokens of {app} ended, because they said something that no longer holds",

	{audit.Create, "user"}:                    "Account created",
	{audit.Update, "user"}:                    "Profile changed",
	{audit.Disable, "user"}:                   "Account disabled",
	{audit.Enable, "user"}:                    "Account enabled",
	{audit.Update, "password"}:                "Password changed",
	{audit.Create, "membership"}:              "Joined the group {target}",
	{audit.Delete, "membership"}:              "Left the group {target}",
	{audit.Create, "identity"}:                "Linked to an account at {target}",
	{audit.Delete, "identity"}:                "Unlinked from an account at {target}",
	{audit.Create, "credential"}:              "Created the credential {app}",
	{audit.Delete, "credential"}:              "Deleted the credential {app}",
	{audit.Create, "link"}:                    "A one-time link was issued",
	{audit.Create, string(mfa.Passkey)}:       "Passkey added",
	{audit.Delete, string(mfa.Passkey)}:       "Passkey removed",
	{audit.Create, string(mfa.TOTP)}:          "Authenticator app added",
	{audit.Delete, string(mfa.TOTP)}:          "Authenticator app removed",
	{audit.Create, string(mfa.RecoveryCodes)}: "New recovery codes made",
	{audit.Update, string(mfa.RecoveryCodes)}: "Recovery code used",
	{audit.Delete, string(mfa.ResetFactors)}:  "Second factors reset",
}
