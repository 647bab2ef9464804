// Package scim lets an upstream provision its users and groups (RFC 7643, RFC 7644).
//
// elimity-com/scim routes, validates against the schemas and serves discovery.
// This package authenticates, evens out what real clients send, applies patches
// and filters, and stores each resource as the client wrote it. What bears on
// access, which is a user's profile, state and mapped groups, is passed on to
// the directory.
//
// It owns one space for each upstream, and changes accounts only through [People].
package scim
