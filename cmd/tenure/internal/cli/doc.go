// Package cli holds the commands that administer a running provider through its admin API.
//
// It talks to a provider over HTTP, and never opens the store.
package cli
