package console

import (
	"github.com/labstack/echo/v4"

	"github.com/tenure-oidc/tenure/internal/admin"
)

func (s *console) deliveries(c echo.Context) error {
	failed, err := admin.PageOf(s.Deliveries.Failed(c.Request().Context(), c.QueryParam("cursor"), pageSize))
	if err != nil {
		return err
	}
	return s.render(c, "deliveries", "Failed deliveries", listOf(c, failed))
}

func (s *console) retryDelivery(c echo.Context) error {
	return s.done(c, s.RetryDelivery(c.Request().Context(), posted(c).Get("id")), path("deliveries"), "It will be tried again now.")
}
