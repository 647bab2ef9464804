package op

import (
	"context"
	"net/http"

	"github.com/go-jose/go-jose/v4"
	"github.com/zitadel/oidc/v3/pkg/op"
	"github.com/zitadel/schema"
)

// always is an endpoint whose reply does not depend on the request.
func always(reply http.Handler) endpoint {
	return func(context.Context, *request) (http.Handler, error) { return reply, nil }
}

// metadataServer implements op.MetadataServer.
type metadataServer struct {
	op.UnimplementedMetadataServer
	document *metadata
}

func (s metadataServer) OpenIDConfiguration(context.Context, *op.Request[op.MetadataRequest]) (*op.Response, error) {
	return op.NewResponse(s.document), nil
}

func (s metadataServer) AuthorizationServerMetadata(context.Context, *op.Request[op.MetadataRequest]) (*op.Response, error) {
	return op.NewResponse(s.document), nil
}

// discovery serves the metadata. The library knows the addresses that the
// standards define, and passes on the one that some clients make up: RFC 8414's
// name after the issuer's path. Its CORS policy is off, since it allows credentials.
func (p *Provider) discovery() http.Handler {
	document := p.metadata()
	library := op.RegisterMetadataServer(metadataServer{document: document}, op.WithServerCORSOptions(nil))
	return library.Intercept(jsonReply(http.StatusOK, document))
}

// keyProvider implements op.KeyProvider.
type keyProvider struct{ p *Provider }

func (k keyProvider) ServeHTTP(w http.ResponseWriter, r *http.Request) { op.Keys(w, r, k) }

func (k keyProvider) KeySet(ctx context.Context) ([]op.Key, error) {
	var set []op.Key
	for _, key := range k.p.publicKeys(ctx).Keys {
		set = append(set, publicKey{key})
	}
	return set, nil
}

// publicKey implements op.Key.
type publicKey struct{ jwk jose.JSONWebKey }

func (k publicKey) ID() string  { return k.jwk.KeyID }
func (k publicKey) Use() string { return k.jwk.Use }
func (k publicKey) Key() any    { return k.jwk.Key }

func (k publicKey) Algorithm() jose.SignatureAlgorithm {
	return jose.SignatureAlgorithm(k.jwk.Algorithm)
}

// decoder is set up as the library's own is. It remembers the types it has read.
var decoder = func() *schema.Decoder {
	d := schema.NewDecoder()
	d.IgnoreUnknownKeys(true)
	return d
}()

// decode reads the parameters into one of the library's request types.
func decode[T any](r *request, required ...string) (*T, error) {
	for _, name := range required {
		if !r.params.Has(name) {
			return nil, invalidRequest(name + " missing")
		}
	}
	in := new(T)
	if decoder.Decode(in, r.params) != nil {
		return nil, invalidRequest("error decoding form")
	}
	return in, nil
}
