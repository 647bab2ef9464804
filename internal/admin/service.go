// Package admin is the code that both the admin API and the console call.
//
// The directory and the session manager revoke and audit for themselves, so a
// [Service] exposes them as they are. It adds only what is composed from
// several parts, and types that are safe to show: they hold no hash, and a
// secret only when it has just been made.
//
// Callers check who is asking, and name them with audit.As.
package admin

import (
	"github.com/tenure-oidc/tenure/internal/core"
	"github.com/tenure-oidc/tenure/internal/identity/mfa"
	"github.com/tenure-oidc/tenure/sessionmgr"
)

// A Service administers one provider. It is safe for concurrent use.
type Service struct {
	*core.Core
	Sessions *sessionmgr.Manager
	Factors  *mfa.Service
}

// New returns the Service of a node.
func New(c *core.Core, m *sessionmgr.Manager, factors *mfa.Service) *Service {
	return &Service{Core: c, Sessions: m, Factors: factors}
}

// A Page is part of a list. It can be short, or empty, though more follows.
type Page[T any] struct {
	Items []T `json:"items"`
	// Next is the cursor of the next page, or empty at the end.
	Next string `json:"next"`
}

// PageOf makes a Page of what a list method returns.
func PageOf[T any](items []T, next string, err error) (Page[T], error) {
	return Page[T]{Items: list(items), Next: next}, err
}

// list makes an empty list [] in JSON, not null.
func list[T any](items []T) []T {
	if items == nil {
		return []T{}
	}
	return items
}

func convert[T, V any](items []T, of func(T) V) []V {
	out := make([]V, len(items))
	for i, item := range items {
		out[i] = of(item)
	}
	return out
}
