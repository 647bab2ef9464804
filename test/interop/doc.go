// Package interop tests the provider against unmodified relying parties:
// openid-client, Authlib, oauth2-proxy and Apache with mod_auth_openidc. Run
// ./install first. The tests of oidc-client-ts are in test/browser.
//
// Each runs as a small site, set up by a file in testdata. /login starts a
// login, and / shows the user and their access token, which it renews when due.
package interop
