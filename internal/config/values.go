package config

import "github.com/tenure-oidc/tenure/internal/duration"

// A Duration is written with the units s, m, h and d.
type Duration = duration.Duration

// A KeySet is the JSON text of a JWK Set.
type KeySet string
