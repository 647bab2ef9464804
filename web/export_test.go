package web

import "github.com/labstack/echo/v4"

// Routes lets tests hold every route, present and future, to the same rules.
func (s *Server) Routes() []*echo.Route { return s.echo.Routes() }
