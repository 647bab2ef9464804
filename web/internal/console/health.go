package console

import (
	"github.com/labstack/echo/v4"

	"github.com/tenure-oidc/tenure/internal/admin/permit"
	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/store/health"
	"github.com/tenure-oidc/tenure/templates"
	"github.com/tenure-oidc/tenure/web/internal/page"
)

// alerts returns the banners about the store, from memory.
func (s *console) alerts(reader permit.Actor) (alerts []templates.Link) {
	if !reader.May(permit.Read) {
		return nil
	}
	for _, fault := range s.Health.Faults() {
		alerts = append(alerts, templates.Link{Label: page.Sentence(fault)})
	}
	if rollback := s.Health.Rollback(); rollback != nil {
		noticed := rollback.Noticed.UTC().Format(" This was noticed on 2 January at 15:04 UTC.")
		alert := templates.Link{Label: rollback.String() + noticed}
		if reader.May(permit.Administer) {
			alert.Path = path("rollback") + "?" + page.StampField + "=" + rollbackStamp(rollback)
		}
		alerts = append(alerts, alert)
	}
	return alerts
}

func (s *console) warning() string {
	if s.Config.Redis != config.Embedded {
		return ""
	}
	return "Nothing is saved. The settings say “redis: embedded”, so every change and every sign-in is lost when Tenure stops. To keep data, replace that line with “database: tenure.db”."
}

func rollbackStamp(r *health.Rollback) string { return page.Stamp(r.Noticed.Unix(), r.Outcome) }

func (s *console) dismissRollback(c echo.Context) error {
	if rollback := s.Health.Rollback(); rollback != nil && page.Stale(c, rollbackStamp(rollback)) {
		return errStale("the store was rolled back again")
	}
	return s.done(c, s.Health.Dismiss(c.Request().Context()), path(), "Dismissed.")
}
