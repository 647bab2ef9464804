// Package tenure embeds an OpenID Connect Provider in a Go program.
//
// [Open] starts the same node that "tenure serve" does, and leaves the listening
// to you. Serve the [Provider] at the issuer's address, and call [Provider.Run]
// beside it. Embedded nodes and served ones can share a store.
package tenure

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"net/http"
	"time"

	"github.com/tenure-oidc/tenure/internal/app"
	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/sessionmgr"
)

// Options are the optional arguments of Open.
type Options struct {
	// Log takes the operational log. It defaults to slog.Default.
	Log *slog.Logger
	// AuditLog takes one line of JSON for each audit event. It defaults to what
	// the setting audit.log names.
	AuditLog io.Writer
	// Now is the clock. It defaults to time.Now.
	Now func() time.Time
}

// A Provider is one node. It is safe for concurrent use.
type Provider struct{ node *app.App }

// Open returns a Provider that is ready to serve. The settings are the text of a
// tenure.yaml. Open connects to the store that they name, and makes its declared
// users, clients and projects match them. It opens no port, so it ignores the
// settings listen, tls and metrics, and Options.Log replaces the setting log.
//
// The context bounds the start only.
func Open(ctx context.Context, settings []byte, opts Options) (*Provider, error) {
	cfg, warnings, err := config.Parse(settings)
	if err != nil {
		return nil, err
	}
	cfg.Metrics = config.Metrics{}
	node, err := app.Open(ctx, cfg, app.Options{Log: opts.Log, AuditLog: opts.AuditLog, Now: opts.Now})
	if err != nil {
		return nil, err
	}
	for _, warning := range warnings {
		node.Core.Log.Warn(warning.String())
	}
	if err := node.Prepare(ctx); err != nil {
		return nil, errors.Join(err, node.Close())
	}
	return &Provider{node}, nil
}

// Handler serves the protocol endpoints, the pages, the admin API and SCIM. Give
// it every request under the issuer, and do not strip the issuer's path.
func (p *Provider) Handler() http.Handler { return p.node.Handler() }

// Sessions returns the Manager that the endpoints use.
func (p *Provider) Sessions() *sessionmgr.Manager { return p.node.Sessions }

// Run does the background work until ctx ends: it sends back-channel logout and
// webhooks, reports lapses, rotates keys and cleans up. Call it once. When ctx
// ends, so do the long polls of the revocation feed, and /readyz answers 503.
func (p *Provider) Run(ctx context.Context) { p.node.Run(ctx) }

// Close releases the store. Call it after Run has returned and the last request is done.
func (p *Provider) Close() error { return p.node.Close() }
