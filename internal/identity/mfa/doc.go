// Package mfa keeps users' second factors: passkeys, an authenticator app
// (TOTP) and recovery codes. It also issues the one-time links with which a
// user sets a password or gives up their factors.
//
// It checks proofs and makes each good for one use. Who may try, and how often,
// is for the caller to decide.
//
// It owns a few records in each user's space, and the spaces that lead from a
// passkey to its user. It changes an account only through directory.People.
package mfa
