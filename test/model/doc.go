// Package model holds a deployment to the promise that access never outlives its
// reason, and that nothing else ends.
//
// A test draws a random history from a seed. Each step is done twice: to two real
// nodes over HTTP, and to an oracle that knows nothing of events, indexes or
// sweeps. The oracle keeps the facts (facts_test.go) and everything that was ever
// issued, and tries every ground on every thing again (oracle_test.go). After a
// step, check_test.go compares the two.
//
// A new way to lose access needs a field in the facts, a row in grounds, and a
// step: docs/internals/testing.md says how.
package model
