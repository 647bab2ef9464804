package app

import (
	"context"
	"errors"
	"io"
	"net/http"
	"time"
)

const readyTimeout = 2 * time.Second

// ready reports why the node should get no traffic. Reading the log's head also
// brings the revocation events, clients and keys in memory up to date.
func (a *App) ready(ctx context.Context) error {
	if a.draining.Err() != nil {
		return errors.New("shutting down")
	}
	ctx, cancel := context.WithTimeout(ctx, readyTimeout)
	defer cancel()
	_, err := a.Core.DB.Sync(ctx)
	if failing := err != nil; a.unready.Swap(failing) != failing {
		if failing {
			a.Core.Log.Error("not ready", "error", err)
		} else {
			a.Core.Log.Info("ready again")
		}
	}
	if err != nil {
		return errors.New("the store or the revocation events cannot be read")
	}
	return nil
}

func probe(w http.ResponseWriter, problem error) {
	w.Header().Set("Cache-Control", "no-store")
	if problem != nil {
		w.Header().Set("Retry-After", "1")
		http.Error(w, problem.Error(), http.StatusServiceUnavailable)
		return
	}
	_, _ = io.WriteString(w, "ok\n") // The prober has hung up.
}
