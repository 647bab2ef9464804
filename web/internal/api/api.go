package api

import (
	"cmp"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/json"
	"errors"
	"net/http"
	"strconv"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/tenure-oidc/tenure/internal/admin"
	"github.com/tenure-oidc/tenure/internal/admin/permit"
	"github.com/tenure-oidc/tenure/internal/events/audit"
	"github.com/tenure-oidc/tenure/internal/events/audit/reason"
	"github.com/tenure-oidc/tenure/internal/identity/userimport"
	"github.com/tenure-oidc/tenure/internal/store"
)

type api struct {
	svc    *admin.Service
	tokens []adminToken
	routes []route
	// imports has an element for each import that is running.
	imports chan struct{}
}

// An adminToken is compared by digest, so that not even its length shows in the timing.
type adminToken struct {
	name   string
	digest [sha256.Size]byte
	actor  permit.Actor
}

// Mount serves the API under g. It authenticates, bounds bodies and writes errors itself.
func Mount(g *echo.Group, svc *admin.Service) {
	a := &api{svc: svc}
	a.routes, a.imports = a.table(), make(chan struct{}, maxImports)
	for _, t := range svc.Config.Admin.AllTokens() {
		a.tokens = append(a.tokens, adminToken{t.Name, sha256.Sum256([]byte(t.Token)), permit.Actor{Role: t.Role}})
	}
	g.Any("/*", a.serve)
}

func (a *api) serve(c echo.Context) error {
	c.Response().Header().Set("Cache-Control", "no-store")
	c.Response().Header().Set("X-Content-Type-Options", "nosniff")
	status, reply, err := a.answer(c)
	switch {
	case err != nil:
		return a.fail(c, err)
	case c.Response().Committed:
		return nil
	case reply == nil:
		return c.NoContent(status)
	}
	return c.JSON(status, reply)
}

func (a *api) answer(c echo.Context) (status int, reply any, err error) {
	token, err := a.authenticate(c)
	if err != nil {
		return 0, nil, err
	}
	route, ids, err := a.match(c)
	if err != nil {
		return 0, nil, err
	}
	r := &request{
		ctx:  audit.As(c.Request().Context(), audit.ByAdmin, token.name),
		http: c.Request(), out: c.Response(), actor: token.actor, pattern: route.pattern, ids: ids, status: route.status,
	}
	if ids["user"], err = a.svc.UserID(r.ctx, ids["user"]); err != nil {
		return 0, nil, err
	}
	if err := a.allow(r, route.need); err != nil {
		return 0, nil, err
	}
	if err := r.readQuery(route.query); err != nil {
		return 0, nil, err
	}
	if r.query.Has("user") {
		if r.query["user"][0], err = a.svc.UserID(r.ctx, r.query.Get("user")); err != nil {
			return 0, nil, err
		}
	}
	// A program has to ask for the guard: its token is still an admin's afterwards, and the first release had none.
	if keep, err := strconv.ParseBool(cmp.Or(r.query.Get("keep_admin"), "false")); err != nil {
		return 0, nil, admin.Invalid("keep_admin must be true or false")
	} else if keep {
		var done func()
		r.ctx, done = a.svc.Guard.KeepAnAdmin(r.ctx)
		defer done()
	}
	if reply, err = route.handle(r); err != nil && r.actor.May(permit.Read) {
		err = a.svc.WithNearMatch(r.ctx, err, admin.Names{User: ids["user"], Client: ids["client"], Project: ids["project"], Group: ids["group"]})
	}
	return r.status, reply, err
}

// allow checks a permission for the user and the client in the path.
func (a *api) allow(r *request, need permit.Permission) error {
	asked := strings.Replace(r.pattern, " ", " /admin/v1", 1)
	return a.svc.Guard.Check(r.ctx, r.actor, need, permit.Target{User: r.ids["user"], Client: r.ids["client"]}, asked)
}

func (a *api) authenticate(c echo.Context) (adminToken, error) {
	scheme, given, _ := strings.Cut(c.Request().Header.Get("Authorization"), " ")
	bearer := strings.EqualFold(scheme, "Bearer")
	digest := sha256.Sum256([]byte(strings.TrimSpace(given)))
	for _, token := range a.tokens {
		if subtle.ConstantTimeCompare(digest[:], token.digest[:]) == 1 && bearer {
			return token, nil
		}
	}
	challenge, detail := `Bearer realm="admin"`, "send an admin token as Authorization: Bearer"
	if bearer {
		challenge, detail = challenge+`, error="invalid_token"`, "the token is not one of admin.token and admin.tokens in the settings"
	}
	c.Response().Header().Set("WWW-Authenticate", challenge)
	a.svc.Audit.Refuse(c.Request().Context(), audit.Refusal{
		Event: audit.Event{Action: audit.RequestRefused, Kind: "admin_api", Reason: reason.WrongToken}, Cause: audit.Cause{Detail: detail},
	})
	return adminToken{}, admin.Refuse(http.StatusUnauthorized, "%s", detail)
}

// A problem is an error as RFC 9457 writes it.
type problem struct {
	Type   string `json:"type"`
	Title  string `json:"title"`
	Status int    `json:"status"`
	Detail string `json:"detail"`
	// Report says why an import was refused.
	Report *userimport.Report `json:"report,omitempty"`
	// Lapses says how many users a refused change would have lapsed.
	Lapses *admin.Lapses `json:"lapses,omitempty"`
}

func (a *api) fail(c echo.Context, err error) error {
	status, detail := admin.Status(err)
	if status >= http.StatusInternalServerError && !errors.Is(err, store.ErrUnavailable) { // The store logs its own failures.
		a.svc.Log.ErrorContext(c.Request().Context(), "an admin request failed", "method", c.Request().Method, "error", err)
	}
	if c.Response().Committed {
		panic(http.ErrAbortHandler) // Only a broken connection tells the client that the reply is not whole.
	}
	if status == http.StatusServiceUnavailable {
		c.Response().Header().Set("Retry-After", "1")
	}
	p := problem{Type: "about:blank", Title: http.StatusText(status), Status: status, Detail: detail}
	if refused, ok := errors.AsType[importError](err); ok {
		p.Report = refused.report
	}
	if refused, ok := errors.AsType[*admin.LapseError](err); ok {
		p.Lapses = &refused.Lapses
	}
	body, err := json.Marshal(p)
	if err != nil {
		return err
	}
	c.Response().Header().Set("Content-Type", "application/problem+json")
	return c.Blob(status, "application/problem+json", append(body, '\n'))
}
