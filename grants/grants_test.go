package grants_test

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/grants"
	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/tokens"
)

func ask(t *testing.T, scope, claims string) grants.Permissions {
	t.Helper()
	parsed, err := grants.ParseClaims(claims)
	if err != nil {
		t.Fatal(err)
	}
	return grants.Permissions{Scope: strings.Fields(scope), Claims: parsed}
}

func TestAClaimAskedByNameNeedsConsentUnlessAScopeGivesIt(t *testing.T) {
	consent := grants.Consent{}.Answer(ask(t, "openid profile", ""), nil, time.Now())
	for claims, want := range map[string]bool{
		`{"userinfo":{"name":null}}`:        true,
		`{"id_token":{"auth_time":null}}`:   true,
		`{"userinfo":{"email":null}}`:       false,
		`{"introspection":{"groups":null}}`: false,
	} {
		if _, answered := consent.Apply(ask(t, "openid", claims)); answered != want {
			t.Errorf("%s: answered is %t", claims, answered)
		}
	}
}

func TestARefusedScopeTakesItsClaimsUntilTheUserAgreesToThem(t *testing.T) {
	byName := ask(t, "openid", `{"id_token":{"email":null}}`)
	consent := grants.Consent{}.Answer(ask(t, "openid email", ""), []string{"email"}, time.Now())
	if allowed, answered := consent.Apply(byName); !answered || !allowed.Claims.IsZero() {
		t.Fatalf("allowed %+v, answered %t", allowed, answered)
	}
	consent = consent.Answer(byName, nil, time.Now())
	if allowed, answered := consent.Apply(byName); !answered || !slices.Equal(allowed.Claims.Names(), []string{"email"}) {
		t.Fatalf("allowed %+v, answered %t", allowed, answered)
	}
	if _, answered := consent.Apply(ask(t, "openid email", "")); answered {
		t.Error("agreeing to a claim gave its scope")
	}
}

func TestBadParametersAreRefused(t *testing.T) {
	deep := strings.Repeat("[", 20) + strings.Repeat("]", 20)
	for _, text := range []string{"null", "[]", "{", `{"userinfo":[]}`, `{"userinfo":{"name":true}}`, `{"x":` + deep + `}`} {
		if _, err := grants.ParseClaims(text); err == nil {
			t.Errorf("claims %s passed", text)
		}
	}
	for _, text := range []string{
		"null", `{"type":"pay"}`, "[null]", "[1]", "[{}]", `[{"type":"other"}]`, `[{"type":"other","TYPE":"pay"}]`,
		`[{"type":"pay","actions":"all"}]`, `[{"type":"pay","x":"` + strings.Repeat("x", 9000) + `"}]`,
	} {
		if _, err := grants.ParseDetails(text, []string{"pay"}); err == nil {
			t.Errorf("authorization_details %.40s passed", text)
		}
	}
}

func TestRulesThatCannotBeEnforcedAreRefused(t *testing.T) {
	for _, rules := range []grants.Rules{
		{"id_token": {}},
		{tokens.AuthorizationCode: {MaxUsage: 2}},
		{tokens.AccessToken: {MaxUsage: 1}},
		{tokens.AccessToken: {SupportsMinting: []tokens.Type{tokens.RefreshToken}}},
		{tokens.RefreshToken: {ExpiresIn: -1}},
	} {
		if rules.Validate() == nil {
			t.Errorf("%v passed", rules)
		}
	}
}

// survivesStorage checks that a renewal would recognise the permissions as the same.
func survivesStorage(t *testing.T, p grants.Permissions) {
	t.Helper()
	var stored grants.Permissions
	data, err := store.Encode(p)
	if err == nil {
		err = store.Decode(data, &stored)
	}
	if _, jsonErr := json.Marshal(stored); err != nil || jsonErr != nil || !stored.Covers(p) {
		t.Fatalf("%+v came back as %+v: %v, %v", p, stored, err, jsonErr)
	}
}

func FuzzParseClaims(f *testing.F) {
	f.Add(`{"userinfo":{"name":{"essential":true},"email":null},"id_token":{"acr":{"values":["2"]}},"introspection":{}}`)
	f.Add(`{"id_token":{"sub":{"value":null,"values":[]}}}`)
	f.Fuzz(func(t *testing.T, text string) {
		if claims, err := grants.ParseClaims(text); err == nil {
			survivesStorage(t, grants.Permissions{Claims: claims})
		}
	})
}

func FuzzParseDetails(f *testing.F) {
	f.Add(`[{"type":"pay","amount":1.50,"actions":["initiate"],"to":{"iban":"DE02"}}]`)
	f.Add(`[{"type":"x","type":"pay","n":1e999}]`)
	f.Fuzz(func(t *testing.T, text string) {
		details, err := grants.ParseDetails(text, []string{"pay"})
		if err != nil || len(details) == 0 {
			return
		}
		survivesStorage(t, grants.Permissions{AuthorizationDetails: details})
		var again grants.Details
		encoded, _ := json.Marshal(details)
		if err := json.Unmarshal(encoded, &again); err != nil || !slices.Equal(again, details) {
			t.Fatalf("%s is not canonical: %v, %v", details, again, err)
		}
	})
}
