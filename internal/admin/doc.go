// Package admin is the code that both the admin API and the console call.
//
// The directory and the session manager revoke and audit for themselves, so a
// [Service] exposes them as they are. It adds only what is composed from
// several parts, and types that are safe to show: they hold no hash, and a
// secret only when it has just been made.
//
// Callers check who is asking, and name them with audit.As.
//
// It keeps no records of its own. Package lineage arranges a user's tokens as a
// tree, and package picture lays that tree out for the console.
package admin
