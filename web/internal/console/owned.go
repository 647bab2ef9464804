package console

import (
	"github.com/labstack/echo/v4"

	"github.com/tenure-oidc/tenure/internal/admin"
	"github.com/tenure-oidc/tenure/internal/admin/permit"
)

// home is the overview or, for someone who is only an owner, the list of their clients.
func (s *console) home(c echo.Context) error {
	if actorOf(c).May(permit.Read) {
		return s.overview(c)
	}
	var clients []admin.Client
	for _, id := range actorOf(c).Owns {
		client, err := s.Client(c.Request().Context(), id)
		if err != nil {
			return err
		}
		clients = append(clients, client)
	}
	return s.render(c, "owned", "Your clients", clients)
}
