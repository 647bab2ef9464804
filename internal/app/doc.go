// Package app puts the parts of a provider together into one node, and runs it:
// its listeners, probes, logs, metrics and background jobs.
//
// Package core has built whatever keeps state. This package adds the endpoints and
// the pages, and is the only one that may import all of them. It keeps nothing in the store.
package app
