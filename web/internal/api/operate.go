package api

import (
	_ "embed"
	"slices"

	"github.com/tenure-oidc/tenure/internal/admin"
	"github.com/tenure-oidc/tenure/internal/events/audit"
	"github.com/tenure-oidc/tenure/internal/events/audit/action"
)

//go:embed openapi.yaml
var description []byte

func serveDescription(r *request) (any, error) {
	r.out.Header().Set("Content-Type", "application/yaml")
	_, err := r.out.Write(description)
	return nil, err
}

func (a *api) history(r *request) (any, error) {
	q := audit.Query{
		User: r.query.Get("user"), Client: r.query.Get("client"), AuditID: r.query.Get("audit_id"),
		Action: audit.Action(r.query.Get("action")), Cursor: r.page.Cursor, Limit: r.page.Limit,
	}
	if q.Action != "" && !slices.Contains(action.All(), q.Action) {
		return nil, admin.Invalid("the history has no action %q: use one of %v", q.Action, action.All())
	}
	return admin.PageOf(a.svc.Audit.History(r.ctx, q))
}

func (a *api) deliveries(r *request) (any, error) {
	return admin.PageOf(a.svc.Deliveries.Failed(r.ctx, r.page.Cursor, r.page.Limit))
}

func (a *api) keys(r *request) (any, error) {
	all, err := a.svc.Keys.List(r.ctx)
	return admin.PageOf(all, "", err)
}

func (a *api) rotateKeys(r *request) (any, error) {
	if err := r.decode(&struct{}{}); err != nil {
		return nil, err
	}
	if err := a.svc.RotateKeys(r.ctx); err != nil {
		return nil, err
	}
	return a.keys(r)
}
