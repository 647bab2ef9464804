package e2e_test

import (
	"bytes"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/tenure-oidc/tenure/internal/providertest"
	"github.com/tenure-oidc/tenure/internal/wire"
)

// tokensOfEveryShape returns access tokens by how they came about, and the code
// and refresh token of a login.
func tokensOfEveryShape(p *providertest.Provider) (access map[string]string, code, refresh string) {
	wiki, first := p.Client("wiki"), p.Client("first")
	code = wiki.Code(p.Browser(), "diana", "scope", "openid groups roles")
	login := wiki.Redeem(code).Tokens()
	service := first.Credentials().Tokens().Access
	delegated := first.Exchange(login.Access, "actor_token", service, "actor_token_type", "urn:ietf:params:oauth:token-type:access_token").Tokens().Access
	return map[string]string{
		"login":        login.Access,
		"refreshed":    wiki.Refresh(login.Refresh).Tokens().Access,
		"no groups":    notesLogin(p, "bob").Access,
		"offline":      wiki.Login(p.Browser(), "diana", "scope", "openid offline_access", "prompt", "consent").Access,
		"service":      service,
		"delegated":    delegated,
		"impersonated": p.Client("second").Exchange(delegated).Tokens().Access,
	}, code, login.Refresh
}

func publishedSchema(t *testing.T, name string) *jsonschema.Schema {
	t.Helper()
	schema, err := jsonschema.NewCompiler().Compile("../../tokens/schema/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return schema
}

func TestJWTsFitTheirSchema(t *testing.T) {
	schema := publishedSchema(t, "access-token-v1.json")
	access, _, _ := tokensOfEveryShape(providertest.Start(t, delegation))
	for name, token := range access {
		if err := schema.Validate(providertest.Claims(t, token)); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

// A plaintextTap keeps what its Sealer last opened.
type plaintextTap struct {
	wire.Sealer
	plain []byte
}

func (s *plaintextTap) Open(purpose, sealed string) (_ []byte, err error) {
	s.plain, err = s.Sealer.Open(purpose, sealed)
	return s.plain, err
}

func TestSealedTokensFitTheirSchema(t *testing.T) {
	schema := publishedSchema(t, "sealed-token-v1.json")
	p := providertest.Start(t, delegation+"tokens: {access_format: opaque}")
	sealed, code, refresh := tokensOfEveryShape(p)
	sealed["code"], sealed["refresh token"] = code, refresh
	for name, token := range sealed {
		tap := &plaintextTap{Sealer: p.App.Core.Keys}
		if _, _, err := wire.Open(tap, token); err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		value, err := jsonschema.UnmarshalJSON(bytes.NewReader(tap.plain))
		if err == nil {
			err = schema.Validate(value)
		}
		if err != nil {
			t.Errorf("%s: %v in %s", name, err, tap.plain)
		}
	}
}
