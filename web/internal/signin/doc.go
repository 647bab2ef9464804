// Package signin serves the pages on the way from an app back to it: login,
// second factor, consent and refused access. It also serves one-time links.
//
// Nothing is stored until a login is complete. The request that waits travels
// as a sealed flow, and a first factor as a sealed proof.
package signin
