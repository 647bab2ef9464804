package wire_test

import (
	"reflect"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/protocol/wire"
	"github.com/tenure-oidc/tenure/tokens"
)

// openSealer lets the fuzzer reach the parser behind the encryption.
type openSealer struct{}

func (openSealer) Seal(_ string, plain []byte) string    { return string(plain) }
func (openSealer) Open(_, sealed string) ([]byte, error) { return []byte(sealed), nil }

func FuzzSealed(f *testing.F) {
	seed, err := wire.Seal(openSealer{}, &tokens.Token{
		Type: tokens.AuthorizationCode, Path: tokens.Path{{Chain: "c"}}, User: "diana", Seq: 7,
		Origin: tokens.Origin{Client: "wiki", Grant: "g"}, IssuedAt: time.Unix(1e9, 0), ExpiresAt: time.Unix(2e9, 0),
	}, wire.Binding{Nonce: "n", List: "n"})
	if err != nil {
		f.Fatal(err)
	}
	f.Add(seed)
	f.Add(seed[:len(seed)/2])
	f.Add("tnr_\x02" + seed[5:])
	f.Add("tna_\x01\x00\x00\x00\x00\x01\x02\x01c\x00\x00\x00\x01\x05\x04wiki")
	f.Add("tnr_")
	f.Fuzz(func(t *testing.T, raw string) {
		token, binding, err := wire.Open(openSealer{}, raw)
		if err != nil {
			return
		}
		again, err := wire.Seal(openSealer{}, token, binding)
		if err != nil {
			t.Fatal(err)
		}
		back, backBinding, err := wire.Open(openSealer{}, again)
		if err != nil || token.ID() == "" || backBinding != binding || !reflect.DeepEqual(back, token) {
			t.Fatalf("%+v came back as %+v: %v", token, back, err)
		}
	})
}
