package app

import (
	"cmp"
	"context"
	"errors"
	"log/slog"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/redis"
)

// Open is New on the store that the settings name. It logs what could make that
// store lose data. Close the App when it is done.
func Open(ctx context.Context, cfg *config.Config, opts Options) (*App, error) {
	backend, err := redis.Open(ctx, cfg.Redis)
	if err != nil {
		return nil, err
	}
	for _, warning := range backend.Warnings(ctx) {
		cmp.Or(opts.Log, slog.Default()).Warn(warning)
	}
	a, err := New(ctx, cfg, backend, opts)
	if err != nil {
		return nil, errors.Join(err, backend.Close())
	}
	a.opened = append(a.opened, backend)
	return a, nil
}

// Close releases the store and the audit file, if the App opened them.
func (a *App) Close() (err error) {
	for _, resource := range a.opened {
		err = errors.Join(err, resource.Close())
	}
	return err
}
