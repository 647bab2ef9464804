package api

import "strings"

func (a *api) explain(r *request) (any, error) {
	return a.svc.Explainer.Explain(r.ctx, r.ids["user"], r.ids["client"], strings.Fields(r.query.Get("scope")))
}
