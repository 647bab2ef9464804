package keys

import (
	"crypto"
	"crypto/sha256"
	"crypto/x509"
	"encoding/json"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/go-jose/go-jose/v4/cryptosigner"
	lru "github.com/hashicorp/golang-lru/v2"
)

// rememberedTokens bounds the tokens per key whose signature need not be
// checked again. An API presents the same token many times.
const rememberedTokens = 4096

// Sign returns the claims as a JWT, signed by the current key for alg: RS256,
// PS256 or ES256. The key is kept at least until expiry, the token's exp.
func (r *Ring) Sign(alg, typ string, claims any, expiry time.Time) (string, error) {
	key := r.view.Load().current[alg]
	if key == nil {
		return "", fmt.Errorf("there is no signing key for %s", alg)
	}
	payload, err := json.Marshal(claims)
	if err != nil {
		return "", fmt.Errorf("encoding claims: %w", err)
	}
	// Rounded up to the hour, so that few tokens are the longest so far.
	if key.noteLifetime(expiry.Sub(r.now()).Truncate(time.Hour) + time.Hour) {
		r.wakeRun()
	}
	return key.sign(typ, payload)
}

// Verify returns the payload of a JWT that a published key signed with the type
// typ. It checks no claim. Its only error is ErrInvalid.
func (r *Ring) Verify(jwt, typ string) (payload []byte, err error) {
	encodedHeader, _, _ := strings.Cut(jwt, ".")
	// We wrote the header, so it is recognised whole instead of parsed.
	for _, key := range r.view.Load().all {
		if key.header(typ) == encodedHeader {
			return key.verify(jwt)
		}
	}
	return nil, ErrInvalid
}

// A keySet is the signing keys, parsed.
type keySet struct {
	all     []*signingKey
	current map[string]*signingKey // by algorithm
	jwks    jose.JSONWebKeySet
}

// updated returns the set for the stored keys, reusing those that s has.
func (s *keySet) updated(stored []storedKey, data *dataKey, via backend) (*keySet, error) {
	set := &keySet{current: map[string]*signingKey{}}
	for _, k := range stored {
		key := s.find(k.ID)
		if key == nil {
			var err error
			if key, err = parseKey(k, data, via); err != nil {
				return nil, fmt.Errorf("reading the signing key %s: %w", k.ID, err)
			}
		}
		if k.state() == Current {
			set.current[k.Alg] = key
		}
		set.all = append(set.all, key)
		set.jwks.Keys = append(set.jwks.Keys, key.public)
	}
	return set, nil
}

func (s *keySet) find(id string) *signingKey {
	for _, key := range s.all {
		if key.public.KeyID == id {
			return key
		}
	}
	return nil
}

type signingKey struct {
	public   jose.JSONWebKey
	signer   func() (jose.OpaqueSigner, error) // decrypts the key on first use
	headers  sync.Map                          // encoded, by typ
	verified *lru.Cache[[sha256.Size]byte, struct{}]
	longest  atomic.Int64 // the longest lifetime that this node has signed for
}

func parseKey(k storedKey, data *dataKey, via backend) (*signingKey, error) {
	public, err := x509.ParsePKIXPublicKey(k.Public)
	if err != nil {
		return nil, err
	}
	return &signingKey{
		public:   jose.JSONWebKey{Key: public, KeyID: k.ID, Algorithm: k.Alg, Use: "sig"},
		verified: must(lru.New[[sha256.Size]byte, struct{}](rememberedTokens)),
		signer: sync.OnceValues(func() (jose.OpaqueSigner, error) {
			signer, err := openPrivate(k, data, via)
			if err != nil {
				return nil, fmt.Errorf("opening the signing key %s: %w", k.ID, err)
			}
			return cryptosigner.Opaque(signer), nil
		}),
	}, nil
}

func openPrivate(k storedKey, data *dataKey, via backend) (crypto.Signer, error) {
	der, err := data.open(privatePurpose, k.Private)
	if err != nil {
		return nil, err
	}
	private, err := x509.ParsePKCS8PrivateKey(der)
	if err != nil {
		return nil, err
	}
	signer, ok := private.(crypto.Signer)
	if !ok {
		return nil, fmt.Errorf("a %T cannot sign", private)
	}
	signer, err = via.signer(signer)
	return digestSizedSalt{signer}, err
}

// header returns the encoded JOSE header. It is made once per type, which
// jose.Signer would do for each token.
func (k *signingKey) header(typ string) string {
	cached, _ := k.headers.Load(typ)
	if header, ok := cached.(string); ok {
		return header
	}
	header := encoding.EncodeToString(must(json.Marshal(struct {
		Alg string `json:"alg"`
		Kid string `json:"kid"`
		Typ string `json:"typ,omitempty"`
	}{k.public.Algorithm, k.public.KeyID, typ})))
	k.headers.Store(typ, header)
	return header
}

func (k *signingKey) sign(typ string, payload []byte) (string, error) {
	signer, err := k.signer()
	if err != nil {
		return "", err
	}
	header := k.header(typ)
	jwt := make([]byte, 0, len(header)+2+encoding.EncodedLen(len(payload))+encoding.EncodedLen(rsaBits/8))
	jwt = encoding.AppendEncode(append(append(jwt, header...), '.'), payload)
	signature, err := signer.SignPayload(jwt, jose.SignatureAlgorithm(k.public.Algorithm))
	if err != nil {
		return "", fmt.Errorf("signing with %s: %w", k.public.Algorithm, err)
	}
	return string(encoding.AppendEncode(append(jwt, '.'), signature)), nil
}

func (k *signingKey) verify(jwt string) ([]byte, error) {
	_, rest, _ := strings.Cut(jwt, ".")
	encodedPayload, encodedSignature, _ := strings.Cut(rest, ".")
	payload, err := decode(encodedPayload)
	if err != nil {
		return nil, err
	}
	sum := sha256.Sum256([]byte(jwt))
	if _, ok := k.verified.Get(sum); ok {
		return payload, nil
	}
	if _, err := decode(encodedSignature); err != nil {
		return nil, err
	}
	jws, err := jose.ParseSignedCompact(jwt, []jose.SignatureAlgorithm{jose.SignatureAlgorithm(k.public.Algorithm)})
	if err != nil {
		return nil, ErrInvalid
	}
	if _, err := jws.Verify(k.public.Key); err != nil {
		return nil, ErrInvalid
	}
	k.verified.Add(sum, struct{}{})
	return payload, nil
}

// noteLifetime reports whether this is the longest-lived token so far.
func (k *signingKey) noteLifetime(d time.Duration) bool {
	for {
		longest := k.longest.Load()
		if int64(d) <= longest {
			return false
		}
		if k.longest.CompareAndSwap(longest, int64(d)) {
			return true
		}
	}
}
