package api

import (
	"context"
	"errors"
	"io"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/tenure-oidc/tenure/internal/admin"
	"github.com/tenure-oidc/tenure/internal/admin/permit"
	"github.com/tenure-oidc/tenure/internal/identity/directory"
	"github.com/tenure-oidc/tenure/sessionmgr"
)

const (
	defaultLimit = 50
	maxLimit     = 500
)

// A request is an authenticated call of a route.
type request struct {
	ctx     context.Context // names the token as the initiator
	http    *http.Request
	out     *echo.Response
	actor   permit.Actor
	pattern string // the route's
	ids     map[string]string
	query   url.Values
	page    directory.Query
	dryRun  bool
	status  int
}

// key returns the session key that the path spells.
func (r *request) key() sessionmgr.Key {
	return sessionmgr.Key{User: r.ids["user"], Client: r.ids["client"], Grant: r.ids["grant"]}
}

// readQuery refuses any parameter but those named: a misspelt dry_run must not act.
func (r *request) readQuery(names string) (err error) {
	if r.query, err = url.ParseQuery(r.http.URL.RawQuery); err != nil {
		return admin.Invalid("the query is malformed: %v", err)
	}
	known := strings.Fields(names)
	for _, name := range slices.Sorted(maps.Keys(r.query)) {
		switch {
		case len(known) == 0:
			return admin.Invalid("unknown query parameter %q: this route takes none", name)
		case !slices.Contains(known, name):
			return admin.Invalid("unknown query parameter %q: this route takes %s", name, strings.Join(known, ", "))
		case len(r.query[name]) > 1:
			return admin.Invalid("the query parameter %q is given twice", name)
		}
	}
	r.page = directory.Query{Search: r.query.Get("search"), Cursor: r.query.Get("cursor"), Limit: defaultLimit}
	if r.query.Has("limit") {
		if r.page.Limit, err = strconv.Atoi(r.query.Get("limit")); err != nil || r.page.Limit < 1 {
			return admin.Invalid("limit must be a whole number from 1")
		}
		r.page.Limit = min(r.page.Limit, maxLimit)
	}
	if r.query.Has("dry_run") {
		if r.dryRun, err = strconv.ParseBool(r.query.Get("dry_run")); err != nil {
			return admin.Invalid("dry_run must be true or false")
		}
	}
	return nil
}

func (r *request) body(limit int64) ([]byte, error) {
	tooLarge := admin.Refuse(http.StatusRequestEntityTooLarge, "the body is larger than %d KiB", limit>>10)
	if r.http.ContentLength > limit {
		return nil, tooLarge
	}
	data, err := io.ReadAll(http.MaxBytesReader(r.out.Writer, r.http.Body, limit))
	if _, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return nil, tooLarge
	}
	if err != nil {
		return nil, admin.Invalid("the body could not be read: %v", err)
	}
	return data, nil
}

// bare serves a change that the path says all about.
func bare(change func(*request) error) handler {
	return func(r *request) (any, error) {
		if err := r.decodeIfAny(&struct{}{}); err != nil {
			return nil, err
		}
		return nil, change(r)
	}
}

func on(id string, change func(context.Context, string) error) handler {
	return bare(func(r *request) error { return change(r.ctx, r.ids[id]) })
}

func onPair(first, second string, change func(context.Context, string, string) error) handler {
	return bare(func(r *request) error { return change(r.ctx, r.ids[first], r.ids[second]) })
}

func toggle(id string, set func(context.Context, string, bool) error, disabled bool) handler {
	return bare(func(r *request) error { return set(r.ctx, r.ids[id], disabled) })
}
