package app

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/http/pprof"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/tenure-oidc/tenure/internal/config"
)

const (
	headerTimeout  = 10 * time.Second
	readTimeout    = time.Minute
	writeTimeout   = 5 * time.Minute
	idleTimeout    = 2 * time.Minute
	drainTimeout   = 20 * time.Second
	maxHeaderBytes = 64 << 10
)

// Serve answers on the listener and on metrics.listen, and runs the background
// jobs, until ctx ends. It then finishes the requests under way, and returns.
func (a *App) Serve(ctx context.Context, listener net.Listener) error {
	defer listener.Close()
	paceGC(ctx)
	cfg := a.Core.Config

	var tlsConfig *tls.Config
	if cfg.TLS != (config.TLS{}) {
		var err error
		if tlsConfig, err = newTLSConfig(cfg.TLS, a.Core.Now, a.Core.Log); err != nil {
			return err
		}
	}
	if err := a.Prepare(ctx); err != nil {
		return err
	}

	group, ctx := errgroup.WithContext(ctx)
	if a.metrics != nil {
		metricsListener, err := net.Listen("tcp", cfg.Metrics.Listen)
		if err != nil {
			return fmt.Errorf("metrics.listen: %w", err)
		}
		mux := http.NewServeMux()
		mux.Handle("GET /metrics", a.metrics.Handler())
		mux.HandleFunc("GET /debug/pprof/profile", pprof.Profile)
		group.Go(func() error { return a.serve(ctx, metricsListener, mux, nil) })
	}
	group.Go(func() error { return a.serve(ctx, listener, a.Handler(), tlsConfig) })
	group.Go(func() error {
		a.Run(ctx)
		return nil
	})
	a.Core.Log.Info("serving", "issuer", cfg.Issuer, "listen", listener.Addr().String(),
		"tls", tlsConfig != nil, "signer", a.Core.Keys.Signer())

	<-ctx.Done()
	a.Core.Log.Info("shutting down")
	return group.Wait()
}

func (a *App) serve(ctx context.Context, listener net.Listener, handler http.Handler, tlsConfig *tls.Config) error {
	unused := new(unusedConns)
	server := &http.Server{
		Handler: handler, TLSConfig: tlsConfig, ConnState: unused.track, MaxHeaderBytes: maxHeaderBytes,
		ReadHeaderTimeout: headerTimeout, ReadTimeout: readTimeout, WriteTimeout: writeTimeout, IdleTimeout: idleTimeout,
		ErrorLog: slog.NewLogLogger(a.Core.Log.Handler(), slog.LevelWarn),
	}
	failed := make(chan error, 1)
	go func() {
		if tlsConfig != nil {
			failed <- server.ServeTLS(listener, "", "")
		} else {
			failed <- server.Serve(listener)
		}
	}()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	defer time.AfterFunc(unusedGrace, unused.close).Stop()
	deadline, cancel := context.WithTimeout(context.WithoutCancel(ctx), drainTimeout)
	defer cancel()
	if err := server.Shutdown(deadline); err != nil {
		return errors.Join(fmt.Errorf("requests were still running after %s", drainTimeout), server.Close())
	}
	return nil
}

// unusedGrace is how long a shutdown waits for a new connection's first request.
const unusedGrace = 250 * time.Millisecond

// unusedConns are those that have sent no request. Browsers open them ahead of
// need, and http.Server.Shutdown would wait five seconds for each.
type unusedConns struct{ sync.Map }

func (u *unusedConns) track(conn net.Conn, state http.ConnState) {
	if state == http.StateNew {
		u.Store(conn, nil)
	} else {
		u.Delete(conn)
	}
}

func (u *unusedConns) close() {
	for conn := range u.Range {
		_ = conn.(net.Conn).Close() // It has carried nothing that could be lost.
	}
}
