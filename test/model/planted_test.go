package model

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tenure-oidc/tenure/internal/app"
	"github.com/tenure-oidc/tenure/internal/core"
	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
	"github.com/tenure-oidc/tenure/tokens/revocation"
)

// A plant is a fault put into the provider from outside. The zero plant is none.
type plant struct {
	name string
	// symptom is a pattern for the failure that it must cause.
	symptom string

	event   func(*revocation.Event) // edits each event on its way into the log
	commit  func(*store.Change)     // edits each commit
	noSweep bool
}

const outlives = "should have ended|got a new .*, although"

var plants = []plant{
	{name: "the loss of a group reaches no feed", symptom: "the offline verifier accepts it", event: func(e *revocation.Event) {
		if e.GroupID != "" {
			e.GroupID = "another"
		}
	}},
	{name: "the loss of a role ends all the user's tokens", symptom: "should live", event: func(e *revocation.Event) {
		if e.RoleID != "" && e.UserID != "" {
			e.Selectors = revocation.Selectors{UserID: e.UserID}
		}
	}},
	{name: "changes to a client are not stored", symptom: outlives, commit: func(c *store.Change) {
		edited := func(p store.Put) bool {
			return strings.HasSuffix(p.Name, "notes") && slices.ContainsFunc(c.Expect, func(e store.Expectation) bool { return e.Name == p.Name && e.Version != 0 })
		}
		if c.Space == store.Catalog {
			c.Puts = slices.DeleteFunc(c.Puts, edited)
		}
	}},
	{name: "the rules of an edited file are not stored", symptom: outlives, commit: func(c *store.Change) {
		if slices.ContainsFunc(c.Expect, func(e store.Expectation) bool { return e.Name == "rules" && e.Version != 0 }) {
			c.Puts = nil
		}
	}},
	{name: "the schedule loses its entries", symptom: "no logout token", commit: func(c *store.Change) {
		if c.Space == "sweep" {
			c.Adds = nil
		}
	}},
	{name: "the sweep never runs", symptom: "no logout token", noSweep: true},
}

func TestPlantedFaultsAreFound(t *testing.T) {
	testenv.Slow(t, "plays histories until each fault shows")
	for _, p := range plants {
		t.Run(p.name, func(t *testing.T) {
			t.Parallel()
			const tries = 20
			for seed := range uint64(tries) {
				if w, failed := play(t, seed+1, *length, p); regexp.MustCompile(p.symptom).MatchString(string(failed)) {
					t.Logf("seed %d, after %d lines: %s", seed+1, len(w.history), failed)
					return
				}
			}
			t.Errorf("none of %d histories failed with %q", tries, p.symptom)
		})
	}
}

func (p plant) pass(ctx context.Context, node *app.App) error {
	if p.noSweep {
		return node.Core.Deliveries.Pass(ctx)
	}
	return node.Pass(ctx)
}

func (p plant) wrap(b core.Backend) core.Backend { return planted{b, p} }

type planted struct {
	core.Backend
	plant
}

func (p planted) Commit(ctx context.Context, c store.Change) error {
	if p.commit != nil {
		p.commit(&c)
	}
	return p.Backend.Commit(ctx, c)
}

func (p planted) Append(ctx context.Context, entries [][]byte) ([]uint64, error) {
	entries = slices.Clone(entries)
	for i := 0; p.event != nil && i < len(entries); i++ {
		var e revocation.Event
		if err := store.Decode(entries[i], &e); err != nil {
			return nil, fmt.Errorf("planting a fault: %w", err)
		}
		p.event(&e)
		entries[i] = must(store.Encode(&e))
	}
	return p.Backend.Append(ctx, entries)
}
