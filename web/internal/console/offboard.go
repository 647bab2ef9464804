package console

import (
	"github.com/labstack/echo/v4"

	"github.com/tenure-oidc/tenure/internal/admin"
	"github.com/tenure-oidc/tenure/web/internal/page"
)

func (s *console) previewOffboarding(c echo.Context) error {
	preview, err := s.PreviewOffboarding(c.Request().Context(), page.Param(c, "user"))
	if err != nil {
		return err
	}
	return s.showOffboarding(c, preview)
}

func (s *console) offboard(c echo.Context) error {
	ctx, id := c.Request().Context(), page.Param(c, "user")
	u, err := s.People.User(ctx, id)
	if err != nil {
		return err
	}
	if page.Stale(c, userStamp(u)) {
		return errStale(userChanged)
	}
	ended, err := s.Offboard(ctx, id)
	if err != nil {
		return err
	}
	return s.showOffboarding(c, ended)
}

func (s *console) showOffboarding(c echo.Context, o admin.Offboarding) error {
	u, err := s.People.User(c.Request().Context(), o.User)
	if err != nil {
		return err
	}
	title := "Offboard " + page.NameOf(u)
	if !o.DryRun {
		title = page.NameOf(u) + " is offboarded"
	}
	return s.render(c, "offboard", title, struct {
		admin.Offboarding
		Stamp string
	}{o, userStamp(u)})
}
