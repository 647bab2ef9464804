package app

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/core"
	"github.com/tenure-oidc/tenure/internal/store/backup"
	"github.com/tenure-oidc/tenure/internal/store/filedb"
	"github.com/tenure-oidc/tenure/internal/store/migrate"
	"github.com/tenure-oidc/tenure/redis"
)

// A Store is the database file or a Redis, with all that a node or a command does to it.
type Store interface {
	core.Backend
	backup.Store
	migrate.Store
	// Warnings names what ails the store, and what could make it lose data.
	Warnings(ctx context.Context) []string
	Close() error
}

// OpenStore opens the store that the settings name. It creates a database file that is missing.
func OpenStore(ctx context.Context, cfg *config.Config) (backend Store, err error) {
	if cfg.Database != "" {
		backend, err = filedb.Open(cfg.Database, time.Now)
	} else {
		backend, err = redis.Open(ctx, cfg.Redis)
	}
	if err != nil {
		return nil, err
	}
	return backend, nil
}

// ReadStore is OpenStore for reading only, which works while a node holds the database file.
func ReadStore(ctx context.Context, cfg *config.Config) (filedb.Reader, error) {
	if cfg.Database != "" {
		return filedb.OpenReader(ctx, cfg.Database)
	}
	return OpenStore(ctx, cfg)
}

// Open is New on the store that the settings name. It logs what could make that
// store lose data. Close the App when it is done.
func Open(ctx context.Context, cfg *config.Config, opts Options) (*App, error) {
	backend, err := OpenStore(ctx, cfg)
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
