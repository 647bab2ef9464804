// Package core opens the services that every part of one node shares.
package core

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"time"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/events/audit"
	"github.com/tenure-oidc/tenure/internal/events/delivery"
	"github.com/tenure-oidc/tenure/internal/events/feed"
	"github.com/tenure-oidc/tenure/internal/identity/directory"
	"github.com/tenure-oidc/tenure/internal/keys"
	"github.com/tenure-oidc/tenure/internal/store"
)

// Backend is all that a node needs from Redis.
type Backend interface {
	store.Backend
	store.Log
}

// Options are a node's ties to the outside. Each has a default.
type Options struct {
	Now      func() time.Time // time.Now
	Log      *slog.Logger     // slog.Default
	AuditLog io.Writer        // discarded
}

// Core is one node's shared services.
type Core struct {
	Config     *config.Config
	DB         *store.DB
	Feed       *feed.Feed
	Keys       *keys.Ring
	Directory  *directory.Directory
	Audit      *audit.Recorder
	Deliveries *delivery.Queue
	Now        func() time.Time
	Log        *slog.Logger
}

// Open loads the keys and the revocation events. The caller builds whatever
// registers hooks with the directory, and then calls Directory.Declare.
func Open(ctx context.Context, cfg *config.Config, backend Backend, opts Options) (*Core, error) {
	opts = opts.withDefaults()
	c := &Core{
		Config: cfg,
		DB:     store.New(backend),
		Now:    func() time.Time { return store.Stamp(opts.Now()) },
		Log:    opts.Log,
	}
	var err error
	if c.Keys, err = keys.Open(ctx, c.DB, cfg, c.Now, c.Log); err != nil {
		return nil, fmt.Errorf("opening the keys: %w", err)
	}
	if c.Feed, err = feed.Open(ctx, c.DB, backend, c.Now); err != nil {
		return nil, fmt.Errorf("loading revocation events: %w", err)
	}
	c.Audit = audit.New(c.DB, opts.AuditLog, cfg, c.Now, c.Log)
	c.Directory = directory.New(c.DB, c.Feed, c.Keys, c.Audit, cfg, c.Now)
	c.Deliveries = delivery.New(c.DB, c.Keys, c.Directory, cfg, c.Now, c.Log)
	c.Audit.Subscribe(c.Deliveries.Notify)
	return c, nil
}

func (o Options) withDefaults() Options {
	if o.Now == nil {
		o.Now = time.Now
	}
	if o.Log == nil {
		o.Log = slog.Default()
	}
	if o.AuditLog == nil {
		o.AuditLog = io.Discard
	}
	return o
}
