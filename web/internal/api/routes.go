package api

import (
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/tenure-oidc/tenure/internal/admin"
)

// A need is what a route asks of the caller's token.
type need bool

const (
	read  need = false // a handler with a dry run calls mayWrite itself
	write need = true
)

// A handler returns what to send as JSON, or nil for no content.
type handler func(*request) (any, error)

type route struct {
	pattern string // a method and a path, with {name} for an id
	need    need
	status  int    // of success
	query   string // the parameters that it takes
	handle  handler
}

func (a *api) table() []route {
	const (
		ok, created, done = http.StatusOK, http.StatusCreated, http.StatusNoContent
		paged, searched   = "cursor limit", "cursor limit search"
	)
	dir := a.svc
	return []route{
		{"GET /openapi.yaml", read, ok, "", serveDescription},

		{"GET /users/{user}/sessions", read, ok, "", a.userSessions},
		{"DELETE /users/{user}/sessions", write, done, "", bare(a.revoke)},
		{"GET /users/{user}/sessions/{client}", read, ok, "", a.clientSession},
		{"DELETE /users/{user}/sessions/{client}", write, done, "", bare(a.revoke)},
		{"GET /users/{user}/sessions/{client}/{grant}", read, ok, "", a.grant},
		{"DELETE /users/{user}/sessions/{client}/{grant}", write, done, "", bare(a.revoke)},
		{"PUT /users/{user}/sessions/{client}/{grant}/terms", write, ok, "", a.setTerms},
		{"DELETE /users/{user}/logins/{sid}", write, done, "", bare(a.revoke)},
		{"GET /clients/{client}/sessions", read, ok, paged, a.sessionsAtClient},
		{"DELETE /clients/{client}/sessions", write, done, "", on("client", a.svc.RevokeClient)},

		{"POST /tokens/lookup", read, ok, "", a.lookup},
		{"POST /tokens/revoke", write, done, "", a.revokeToken},
		{"GET /revocations", read, ok, paged, a.events},
		{"POST /revocations", read, created, "dry_run", a.recordEvent},

		{"GET /users/{user}/access", read, ok, "", a.userAccess},
		{"PUT /users/{user}/access/{client}", write, ok, "", a.grantAccess},
		{"DELETE /users/{user}/access/{client}", write, done, "", onPair("user", "client", a.svc.Sessions.WithdrawAccess)},
		{"POST /users/{user}/access/{client}/approve", write, ok, "", a.answerRequest(true)},
		{"POST /users/{user}/access/{client}/deny", write, ok, "", a.answerRequest(false)},
		{"GET /access-requests", read, ok, paged, a.accessRequests},
		{"GET /clients/{client}/access", read, ok, paged, a.clientAccess},
		{"GET /clients/{client}/access/summary", read, ok, "", a.accessSummary},
		{"GET /clients/{client}/access/preview", read, ok, paged + " after", a.previewAccess},
		{"GET /clients/{client}/access/export", read, ok, "", a.exportAccess},

		{"GET /users", read, ok, searched, a.users},
		{"POST /users", write, created, "", a.createUser},
		{"POST /users/import", read, ok, "format encoding date_order time_zone dry_run", a.importUsers},
		{"GET /users/{user}", read, ok, "", a.user},
		{"PUT /users/{user}", write, ok, "", a.updateUser},
		{"PATCH /users/{user}", write, ok, "", a.updateUser},
		{"DELETE /users/{user}", write, done, "", on("user", dir.People.DeleteUser)},
		{"POST /users/{user}/disable", write, done, "", toggle("user", dir.People.SetUserDisabled, true)},
		{"POST /users/{user}/enable", write, done, "", toggle("user", dir.People.SetUserDisabled, false)},
		{"PUT /users/{user}/password", write, done, "", a.setPassword},
		{"POST /users/{user}/one-time-links", write, created, "", a.issueLink},
		{"PUT /users/{user}/identities/{upstream}", write, ok, "", a.link},
		{"DELETE /users/{user}/identities/{upstream}", write, done, "", bare(a.unlink)},
		{"GET /users/{user}/credentials", read, ok, "", a.credentials},
		{"POST /users/{user}/credentials", write, created, "", a.createCredential},
		{"DELETE /users/{user}/credentials/{credential}", write, done, "", onPair("user", "credential", dir.Catalog.DeleteCredential)},

		{"GET /groups", read, ok, searched, a.groups},
		{"GET /groups/{group}/members", read, ok, paged, a.groupMembers},
		{"PUT /groups/{group}/members/{user}", write, done, "", onPair("group", "user", dir.People.AddMember)},
		{"DELETE /groups/{group}/members/{user}", write, done, "", onPair("group", "user", dir.People.RemoveMember)},

		{"GET /clients", read, ok, searched, a.clients},
		{"POST /clients", write, created, "", a.createClient},
		{"GET /clients/{client}", read, ok, "", a.client},
		{"PUT /clients/{client}", write, ok, "", a.updateClient},
		{"PATCH /clients/{client}", write, ok, "", a.updateClient},
		{"DELETE /clients/{client}", write, done, "", on("client", dir.Catalog.DeleteClient)},
		{"POST /clients/{client}/disable", write, done, "", toggle("client", dir.Catalog.SetClientDisabled, true)},
		{"POST /clients/{client}/enable", write, done, "", toggle("client", dir.Catalog.SetClientDisabled, false)},
		{"POST /clients/{client}/secret", write, ok, "", a.rotateSecret},

		{"GET /projects", read, ok, searched, a.projects},
		{"POST /projects", write, created, "", a.createProject},
		{"GET /projects/{project}", read, ok, "", a.project},
		{"PUT /projects/{project}", write, ok, "", a.updateProject},
		{"PATCH /projects/{project}", write, ok, "", a.updateProject},
		{"DELETE /projects/{project}", write, done, "", on("project", dir.Catalog.DeleteProject)},
		{"POST /projects/{project}/disable", write, done, "", toggle("project", dir.Catalog.SetProjectDisabled, true)},
		{"POST /projects/{project}/enable", write, done, "", toggle("project", dir.Catalog.SetProjectDisabled, false)},
		{"PUT /projects/{project}/roles/{role}", write, ok, "", a.setRole},
		{"DELETE /projects/{project}/roles/{role}", write, done, "", onPair("project", "role", a.svc.DeleteRole)},
		{"GET /domains", read, ok, "", a.domains},
		{"POST /domains/{domain}/disable", write, done, "", toggle("domain", dir.Catalog.SetDomainDisabled, true)},
		{"POST /domains/{domain}/enable", write, done, "", toggle("domain", dir.Catalog.SetDomainDisabled, false)},

		{"GET /audit", read, ok, paged + " user client audit_id action", a.history},
		{"GET /deliveries", read, ok, paged, a.deliveries},
		{"POST /deliveries/{delivery}/retry", write, done, "", on("delivery", a.svc.RetryDelivery)},
		{"GET /keys", read, ok, "", a.keys},
		{"POST /keys/rotate", write, ok, "", a.rotateKeys},
		{"DELETE /keys/{kid}", write, done, "", on("kid", a.svc.WithdrawKey)},
	}
}

// match finds the request's route and the ids in its path. Echo's router will
// not do for ids that hold / and %: it decodes a path only sometimes, and lets
// a last parameter span slashes.
func (a *api) match(c echo.Context) (route, map[string]string, error) {
	req := c.Request()
	segments := strings.Split(req.URL.EscapedPath(), "/")
	segments = segments[min(strings.Count(c.Path(), "/"), len(segments)):]
	var allowed []string
	for _, r := range a.routes {
		method, path, _ := strings.Cut(r.pattern, " /")
		if ids, ok := fit(strings.Split(path, "/"), segments); ok && method == req.Method {
			return r, ids, nil
		} else if ok {
			allowed = append(allowed, method)
		}
	}
	if len(allowed) == 0 {
		return route{}, nil, admin.Refuse(http.StatusNotFound, "there is no such route: /openapi.yaml lists them, and a / in an id is written %%2F")
	}
	slices.Sort(allowed)
	c.Response().Header().Set("Allow", strings.Join(allowed, ", "))
	return route{}, nil, admin.Refuse(http.StatusMethodNotAllowed, "this route takes %s", strings.Join(allowed, ", "))
}

// fit takes no empty id, which would widen a revocation to the level above.
func fit(pattern, segments []string) (ids map[string]string, ok bool) {
	if len(pattern) != len(segments) {
		return nil, false
	}
	ids = map[string]string{}
	for i, part := range pattern {
		text, err := url.PathUnescape(segments[i])
		name, isID := strings.CutPrefix(strings.TrimSuffix(part, "}"), "{")
		switch {
		case err != nil || text == "" || !isID && text != part:
			return nil, false
		case isID:
			ids[name] = text
		}
	}
	return ids, true
}
