package console

import (
	"fmt"
	"slices"
	"time"

	"github.com/labstack/echo/v4"

	"github.com/tenure-oidc/tenure/internal/admin"
	"github.com/tenure-oidc/tenure/sessionmgr"
	"github.com/tenure-oidc/tenure/tokens/revocation"
)

// eventFields serve both to enter an event and to show one.
func eventFields(e *revocation.Event) []field {
	fields := []field{
		textField("user_id", "User", &e.UserID).picks(fromUsers),
		textField("consumer_id", "Client", &e.ConsumerID).picks(fromClients),
		textField("group_id", "Group", &e.GroupID).picks(fromGroups),
		textField("project_id", "Project", &e.ProjectID).picks(fromProjects),
		textField("role_id", "Role", &e.RoleID),
		textField("permission", "Scope or audience", &e.Permission),
		textField("token_type", "Token type", (*string)(&e.TokenType)),
		textField("domain_id", "Domain", &e.DomainID),
		textField("session_id", "Sign-in", &e.SessionID),
		textField("access_token_id", "Grant", &e.AccessTokenID),
		textField("trust_id", "Exchange", &e.TrustID),
		textField("audit_id", "Token", &e.AuditID),
		textField("lineage_id", "Branch from token", &e.LineageID),
		textField("audit_chain_id", "Root token", &e.AuditChainID),
		timeField("expires_at", "Expiring at", &e.ExpiresAt),
		timeField("issued_before", "Issued before", &e.IssuedBefore),
	}
	for i, f := range fields {
		fields[i].Hint = f.Name
	}
	return fields
}

// setFields returns those that narrow the event.
func setFields(e revocation.Event) []field {
	if e.IssuedBefore.Equal(e.RevokedAt) {
		e.IssuedBefore = time.Time{}
	}
	return slices.DeleteFunc(eventFields(&e), func(f field) bool { return f.Value() == "" })
}

type eventRow struct {
	revocation.Event
	Fields []field
}

func (s *console) events(c echo.Context) error {
	events, err := s.Events(c.Request().Context(), c.QueryParam("cursor"), pageSize)
	if err != nil {
		return err
	}
	rows := admin.Page[eventRow]{Next: events.Next}
	for _, e := range events.Items {
		rows.Items = append(rows.Items, eventRow{e, setFields(e)})
	}
	fields, err := s.refill(c, eventFields(&revocation.Event{}))
	if err != nil {
		return err
	}
	return s.render(c, "events", "Revocation events", struct {
		list[eventRow]
		Fields []field
		// Recordable is false where the settings turn events of one's own off.
		Recordable bool
	}{listOf(c, rows), fields, s.Config.Revocation.Events})
}

// recordEvent shows a dry run first, whose form confirms the same event.
func (s *console) recordEvent(c echo.Context) error {
	ctx := c.Request().Context()
	var event revocation.Event
	if err := s.read(c, eventFields(&event)); err != nil {
		return err
	}
	if posted(c).Has("confirm") {
		recorded, err := s.RecordEvent(ctx, event)
		return s.done(c, err, path("events"), fmt.Sprintf("Recorded event %d.", recorded.ID))
	}
	impact, err := s.PreviewEvent(ctx, event)
	if err != nil {
		return err
	}
	return s.render(c, "event", "Dry run", struct {
		Fields []field
		Impact sessionmgr.Impact
		Sample []sessionmgr.Key
	}{setFields(event), impact, impact.Grants[:min(len(impact.Grants), pageSize)]})
}
