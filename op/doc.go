// Package op serves the OAuth 2.0 and OpenID Connect endpoints.
//
// It reads requests, authenticates clients and words the answers. Every rule
// about sessions, consent and tokens is package sessionmgr's.
//
// A request takes one path. [Provider.ServeHTTP] finds its route, and the guard
// checks the method, the size and the form of the parameters. The endpoint then
// runs on cached clients and keys, and runs again if its first read shows that
// they have changed. So an endpoint writes nothing itself: it returns its reply.
//
// The base is zitadel/oidc. It serves discovery and the keys through its
// extension points, op.MetadataServer and op.KeyProvider. It also supplies the
// request types of the token and revocation endpoints, the device reply, user
// codes and the PKCE hash. The other endpoints are handlers of this package,
// because the library's op.Server cannot run a request again, put a header on
// an error, take a secret that is not form-encoded, show a page or accept the
// DPoP scheme.
//
// When an authorization request needs the user, it is sealed into a flow and
// sent to the host's login or consent page. The login page redirects back, and
// the consent page calls [Provider.Consent].
package op
