package api

import (
	"time"

	"github.com/tenure-oidc/tenure/internal/admin"
	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/config/duration"
)

func (a *api) clients(r *request) (any, error) { return a.svc.Clients(r.ctx, r.page) }
func (a *api) client(r *request) (any, error)  { return a.svc.Client(r.ctx, r.ids["client"]) }

func (a *api) createClient(r *request) (any, error) {
	var spec admin.NewClient
	if err := r.decode(&spec); err != nil {
		return nil, err
	}
	return a.svc.CreateClient(r.ctx, spec)
}

func (a *api) updateClient(r *request) (any, error) {
	change, err := edit[config.Client](r)
	if err != nil {
		return nil, err
	}
	if _, err := a.svc.Catalog.UpdateClient(r.ctx, r.ids["client"], change); err != nil {
		return nil, err
	}
	return a.client(r)
}

func (a *api) rotateSecret(r *request) (any, error) {
	in := rotationBody{duration.Duration(24 * time.Hour)}
	if err := r.decode(&in); err != nil {
		return nil, err
	}
	return a.svc.RotateSecret(r.ctx, r.ids["client"], in.Overlap.Std())
}

func (a *api) projects(r *request) (any, error) { return a.svc.Projects(r.ctx, r.page) }
func (a *api) project(r *request) (any, error)  { return a.svc.Project(r.ctx, r.ids["project"]) }
func (a *api) domains(r *request) (any, error)  { return a.svc.Domains(r.ctx) }

func (a *api) createProject(r *request) (any, error) {
	var spec config.Project
	if err := r.decode(&spec); err != nil {
		return nil, err
	}
	if _, err := a.svc.Catalog.CreateProject(r.ctx, spec); err != nil {
		return nil, err
	}
	return a.svc.Project(r.ctx, spec.ID)
}

func (a *api) updateProject(r *request) (any, error) {
	change, err := edit[config.Project](r)
	if err != nil {
		return nil, err
	}
	if _, err := a.svc.Catalog.UpdateProject(r.ctx, r.ids["project"], change); err != nil {
		return nil, err
	}
	return a.project(r)
}

func (a *api) setRole(r *request) (any, error) {
	var holders config.Members
	if err := r.decode(&holders); err != nil {
		return nil, err
	}
	if err := a.svc.SetRole(r.ctx, r.ids["project"], r.ids["role"], holders); err != nil {
		return nil, err
	}
	return a.project(r)
}
