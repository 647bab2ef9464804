package console

import (
	"github.com/labstack/echo/v4"

	"github.com/tenure-oidc/tenure/templates"
	"github.com/tenure-oidc/tenure/web/internal/page"
)

// alerts returns the banners about the store, from memory.
func (s *console) alerts() (alerts []templates.Link) {
	for _, fault := range s.Health.Faults() {
		alerts = append(alerts, templates.Link{Label: page.Sentence(fault)})
	}
	if rollback := s.Health.Rollback(); rollback != nil {
		noticed := rollback.Noticed.UTC().Format(" This was noticed on 2 January at 15:04 UTC.")
		alerts = append(alerts, templates.Link{Label: rollback.String() + noticed, Path: path("rollback")})
	}
	return alerts
}

func (s *console) dismissRollback(c echo.Context) error {
	return s.done(c, s.Health.Dismiss(c.Request().Context()), path(), "Dismissed.")
}
