package console

import (
	"encoding/json"

	"github.com/labstack/echo/v4"

	"github.com/tenure-oidc/tenure/internal/admin"
	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/config/duration"
	"github.com/tenure-oidc/tenure/web/internal/page"
)

func (s *console) clients(c echo.Context) error {
	clients, err := s.Clients(c.Request().Context(), queryOf(c))
	if err != nil {
		return err
	}
	return s.render(c, "clients", "Clients", listOf(c, clients))
}

func (s *console) newClient(c echo.Context) error {
	return s.render(c, "new", "New client", refill(c, draftOf(config.Client{}).newFields()))
}

func (s *console) createClient(c echo.Context) error {
	draft := &clientDraft{}
	if err := read(c, draft.newFields()); err != nil {
		return err
	}
	created, err := s.CreateClient(c.Request().Context(), draft.registration())
	if err != nil || created.Secret == "" {
		return s.done(c, err, path("clients", draft.ID, "settings"), "Created "+draft.ID+".")
	}
	return s.showSecret(c, created.ID, created.Secret, "The client is registered, with this secret.")
}

func (s *console) showSecret(c echo.Context, id, secret, explanation string) error {
	return s.render(c, "secret", "Secret of "+id, oneTime{Explanation: explanation, Value: secret, Back: path("clients", id, "settings")})
}

func (s *console) clientSettings(c echo.Context) error {
	client, err := s.Client(c.Request().Context(), page.Param(c, "client"))
	if err != nil {
		return err
	}
	effective, err := json.MarshalIndent(client.Effective, "", "  ") //nolint:gosec // A stored client's Secret is empty.
	if err != nil {
		return err
	}
	return s.render(c, "settings", client.Effective.Name, struct {
		Client    admin.Client
		Fields    []field
		Effective string
	}{client, refill(c, draftOf(client.Client).fields()), string(effective)})
}

func (s *console) updateClient(c echo.Context) error {
	id := page.Param(c, "client")
	_, err := s.Catalog.UpdateClient(c.Request().Context(), id, func(spec *config.Client) error {
		draft := draftOf(*spec)
		err := read(c, draft.fields())
		*spec = draft.client()
		return err
	})
	return s.done(c, err, path("clients", id, "settings"), "Saved.")
}

func (s *console) rotateSecret(c echo.Context) error {
	id := page.Param(c, "client")
	var overlap duration.Duration
	if err := durationField("overlap", "Overlap", &overlap).set(posted(c)); err != nil {
		return err
	}
	rotated, err := s.RotateSecret(c.Request().Context(), id, overlap.Std())
	if err != nil {
		return err
	}
	if overlap == 0 {
		return s.showSecret(c, id, rotated.Secret, "The old secret has stopped working.")
	}
	return s.showSecret(c, id, rotated.Secret, "The old secret works for another "+overlap.String()+" at most.")
}

func (s *console) changeClientState(c echo.Context) error {
	ctx, id := c.Request().Context(), page.Param(c, "client")
	return s.changeState(c, id, path("clients", id, "settings"), path("clients"),
		func(disabled bool) error { return s.Catalog.SetClientDisabled(ctx, id, disabled) },
		func() error { return s.Catalog.DeleteClient(ctx, id) })
}

func (s *console) revokeClient(c echo.Context) error {
	id := page.Param(c, "client")
	return s.done(c, s.RevokeClient(c.Request().Context(), id), path("clients", id), "Every session at "+id+" has ended.")
}
