package op

import (
	"bytes"
	"context"
	"maps"
	"net/http"
	"net/url"

	"github.com/zitadel/oidc/v3/pkg/oidc"
	"github.com/zitadel/oidc/v3/pkg/op"

	"github.com/tenure-oidc/tenure/internal/identity/directory"
)

// newLibrary mounts op.Server. It sees only requests that have passed the guard
// and client authentication, and our errors go around it, because it would drop
// their headers and show Go's text.
func newLibrary(p *Provider) http.Handler {
	return op.RegisterServer(&server{p: p, metadata: p.metadata()}, op.Endpoints{
		Token:               op.NewEndpoint(tokenPath),
		Revocation:          op.NewEndpoint(revokePath),
		DeviceAuthorization: op.NewEndpoint(deviceStartPath),
		JwksURI:             op.NewEndpoint(keysPath),
	}, op.WithServerCORSOptions(nil))
}

// A call is one request's passage through the library. It keeps what the
// library writes, and sends it later.
type call struct {
	*request
	err error

	header http.Header
	status int
	body   bytes.Buffer
}

func (c *call) Header() http.Header            { return c.header }
func (c *call) WriteHeader(status int)         { c.status = status }
func (c *call) Write(data []byte) (int, error) { return c.body.Write(data) }

func (c *call) ServeHTTP(w http.ResponseWriter, _ *http.Request) {
	if c.body.Len() > 0 {
		w.Header()["Content-Type"] = c.header["Content-Type"]
	}
	w.WriteHeader(c.status)
	_, _ = w.Write(c.body.Bytes()) // A client that has left is nobody's fault.
}

type callKey struct{}

func callOf(ctx context.Context) *call {
	c, _ := ctx.Value(callKey{}).(*call)
	return c
}

// throughLibrary returns the endpoint that the library serves at path.
func (p *Provider) throughLibrary(path string) endpoint {
	address := &url.URL{Path: path}
	// The library insists on credentials, and would refuse a secret with a bare
	// % in it. It gets this stand-in for those that were checked.
	checked := &http.Request{Header: http.Header{}}
	checked.SetBasicAuth("checked", "checked")
	return func(ctx context.Context, r *request) (http.Handler, error) {
		form := maps.Clone(r.params)
		for _, name := range [...]string{"client_id", "client_secret", "client_assertion", "client_assertion_type"} {
			delete(form, name)
		}
		if path != tokenPath {
			delete(form, "grant_type")
		}
		c := &call{request: r, header: http.Header{}}
		inner := http.Request{Method: r.Method, URL: address, Header: checked.Header, Form: form, PostForm: form}
		p.library.ServeHTTP(c, inner.WithContext(context.WithValue(ctx, callKey{}, c)))
		return c, c.err
	}
}

// answer runs an endpoint's own work for the library.
func answer(ctx context.Context, work func(*request) (any, error)) (*op.Response, error) {
	c := callOf(ctx)
	var body any
	if body, c.err = work(c.request); c.err != nil {
		body = nil
	}
	return &op.Response{Data: body}, nil
}

// server implements op.Server.
type server struct {
	op.UnimplementedServer
	p        *Provider
	metadata *metadata
}

// verified is an authenticated client. The library asks it only these two things.
type verified struct {
	op.Client
	client *directory.Client
}

func (v verified) AuthMethod() oidc.AuthMethod {
	switch {
	case v.client.Public():
		return oidc.AuthMethodNone
	case v.client.HasSecret():
		return oidc.AuthMethodBasic
	}
	return oidc.AuthMethodPrivateKeyJWT
}

func (v verified) GrantTypes() []oidc.GrantType {
	types := make([]oidc.GrantType, len(v.client.GrantTypes))
	for i, name := range v.client.GrantTypes {
		types[i] = oidc.GrantType(name)
	}
	return types
}

func (s *server) VerifyClient(ctx context.Context, _ *op.Request[op.ClientCredentials]) (op.Client, error) {
	return verified{client: callOf(ctx).client}, nil
}

func (s *server) Discovery(context.Context, *op.Request[struct{}]) (*op.Response, error) {
	return op.NewResponse(s.metadata), nil
}

func (s *server) Keys(ctx context.Context, _ *op.Request[struct{}]) (*op.Response, error) {
	return op.NewResponse(s.p.publicKeys(ctx)), nil
}

func (s *server) CodeExchange(ctx context.Context, in *op.ClientRequest[oidc.AccessTokenRequest]) (*op.Response, error) {
	return answer(ctx, func(r *request) (any, error) { return s.p.redeemCode(ctx, r, in.Data) })
}

func (s *server) RefreshToken(ctx context.Context, in *op.ClientRequest[oidc.RefreshTokenRequest]) (*op.Response, error) {
	return answer(ctx, func(r *request) (any, error) { return s.p.refresh(ctx, r, in.Data) })
}

func (s *server) ClientCredentialsExchange(ctx context.Context, _ *op.ClientRequest[oidc.ClientCredentialsRequest]) (*op.Response, error) {
	return answer(ctx, func(r *request) (any, error) { return s.p.clientCredentials(ctx, r) })
}

func (s *server) TokenExchange(ctx context.Context, in *op.ClientRequest[oidc.TokenExchangeRequest]) (*op.Response, error) {
	return answer(ctx, func(r *request) (any, error) { return s.p.exchange(ctx, r, in.Data) })
}

func (s *server) DeviceAuthorization(ctx context.Context, _ *op.ClientRequest[oidc.DeviceAuthorizationRequest]) (*op.Response, error) {
	return answer(ctx, func(r *request) (any, error) { return s.p.startDevice(ctx, r) })
}

func (s *server) DeviceToken(ctx context.Context, in *op.ClientRequest[oidc.DeviceAccessTokenRequest]) (*op.Response, error) {
	return answer(ctx, func(r *request) (any, error) { return s.p.pollDevice(ctx, r, in.Data.DeviceCode) })
}

func (s *server) Revocation(ctx context.Context, in *op.ClientRequest[oidc.RevocationRequest]) (*op.Response, error) {
	return answer(ctx, func(r *request) (any, error) { return nil, s.p.revoke(ctx, r.client, in.Data.Token) })
}
