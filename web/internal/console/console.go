package console

import (
	"net/http"
	"net/url"

	"github.com/labstack/echo/v4"

	"github.com/tenure-oidc/tenure/internal/admin"
	"github.com/tenure-oidc/tenure/templates"
	"github.com/tenure-oidc/tenure/web/internal/page"
)

type console struct {
	*admin.Service
	kit *page.Kit
}

// Mount adds the console to the group at page.ConsolePath, which must refuse cross-site posts.
func Mount(g *echo.Group, kit *page.Kit, service *admin.Service) {
	s := &console{Service: service, kit: kit}
	g.Use(explain, kit.RequireUser, s.requireAdmin)

	g.GET("", s.overview)
	g.GET("/", s.overview)
	g.POST("/rollback", s.dismissRollback)
	g.GET("/tokens", s.showLookup)
	g.POST("/tokens", form(s.lookup, s.showLookup))
	g.GET("/requests", s.requests)
	g.POST("/requests", form(s.answerRequest, s.requests))

	g.GET("/users", s.users)
	g.GET("/users/-/new", s.newUser) // /users/new would be a user's page.
	g.POST("/users/-/new", form(s.createUser, s.newUser))
	g.GET("/users/:user", s.sessions)
	g.POST("/users/:user/revoke", form(s.revoke, s.sessions))
	g.GET("/users/:user/access", s.userAccess)
	g.POST("/users/:user/access", form(s.changeAccess, s.userAccess))
	g.GET("/users/:user/account", s.account)
	g.POST("/users/:user/account", form(s.updateUser, s.account))
	g.POST("/users/:user/password", form(s.setPassword, s.account), s.recently)
	g.POST("/users/:user/link", form(s.issueLink, s.account), s.recently)
	g.POST("/users/:user/credentials", form(s.deleteCredential, s.account))
	g.POST("/users/:user/state", form(s.changeUserState, s.account))

	g.GET("/groups", s.groups)
	g.POST("/groups", form(s.changeMember, s.groups))
	g.GET("/groups/:group", s.group)
	g.POST("/groups/:group", form(s.changeMember, s.group))

	g.GET("/projects", s.projects)
	g.POST("/projects", form(s.createProject, s.projects))
	g.GET("/projects/:project", s.project)
	g.POST("/projects/:project/roles", form(s.changeRole, s.project))
	g.POST("/projects/:project/state", form(s.changeProjectState, s.project))

	g.GET("/clients", s.clients)
	g.GET("/clients/-/new", s.newClient)
	g.POST("/clients/-/new", form(s.createClient, s.newClient))
	g.GET("/clients/:client", s.clientAccess)
	g.GET("/clients/:client/access.csv", s.exportAccess)
	g.POST("/clients/:client/revoke", form(s.revokeClient, s.clientAccess))
	g.GET("/clients/:client/settings", s.clientSettings)
	g.POST("/clients/:client/settings", form(s.updateClient, s.clientSettings))
	g.POST("/clients/:client/secret", form(s.rotateSecret, s.clientSettings))
	g.POST("/clients/:client/state", form(s.changeClientState, s.clientSettings))

	g.GET("/events", s.events)
	g.POST("/events", form(s.recordEvent, s.events))
	g.GET("/deliveries", s.deliveries)
	g.POST("/deliveries", form(s.retryDelivery, s.deliveries))
	g.GET("/audit", s.history)
}

// requireAdmin runs on each request, so a membership that ends takes the console with it.
func (s *console) requireAdmin(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		if s.kit.IsAdmin(page.VisitorOf(c)) {
			return next(c)
		}
		return page.Fail(http.StatusForbidden, "The console is for administrators, and you are not signed in as one.")
	}
}

func (s *console) render(c echo.Context, name, title string, data any) error {
	waiting, _, err := s.Sessions.AccessRequests(c.Request().Context(), "", maxCounted)
	if err != nil {
		return err
	}
	p, status := templates.Page{Title: title, Data: data, Nav: s.nav(c, len(waiting))}, http.StatusOK
	p.Nav.Alerts = s.alerts()
	if refusal, ok := c.Get(refusalKey).(*page.Error); ok {
		p.Error, status = refusal.Message, refusal.Status
	}
	return s.kit.Render(c, status, "console/"+name, p)
}

// maxCounted bounds the work of counting the requests that wait.
const maxCounted = 99

func (s *console) nav(c echo.Context, requests int) *templates.Nav {
	return s.kit.Nav(c, "Console", []templates.Link{
		{Label: "Overview", Path: path(), Icon: "home"},
		{Label: "Users", Path: path("users"), Icon: "user"},
		{Label: "Groups", Path: path("groups"), Icon: "group"},
		{Label: "Clients", Path: path("clients"), Icon: "app"},
		{Label: "Projects", Path: path("projects"), Icon: "folder"},
		{Label: "Requests", Path: path("requests"), Icon: "inbox", Count: requests},
		{Label: "Token lookup", Path: path("tokens"), Icon: "search"},
		{Label: "Revocations", Path: path("events"), Icon: "ban"},
		{Label: "Deliveries", Path: path("deliveries"), Icon: "send"},
		{Label: "Audit", Path: path("audit"), Icon: "list"},
	}, []templates.Link{{Label: "Your account", Path: page.AccountPath, Icon: "settings"}})
}

// path returns a console page's path below the issuer. Segments may be any id.
func path(segments ...string) string {
	p := page.ConsolePath
	for _, segment := range segments {
		p += "/" + url.PathEscape(segment)
	}
	return p
}
