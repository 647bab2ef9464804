package config_test

import (
	"strings"
	"testing"

	"github.com/tenure-oidc/tenure/internal/config"
)

func TestAnUpstreamThatAdmitsStrangersGetsAWarning(t *testing.T) {
	const google, microsoft = "issuer: 'https://accounts.google.com'", "issuer: 'https://login.microsoftonline.com/"
	for keys, want := range map[string]string{
		google: "such as hd",
		google + ", require_claims: {email_verified: true}":      "such as hd",
		google + ", require_claims: {hd: example.org}":           "",
		google + ", require_claims: {hd: '*.example.org'}":       "no wildcard",
		google + ", require_claims: {email: kim@example.org}":    "require email_verified",
		microsoft + "common/v2.0'":                               "such as tid",
		microsoft + "9188040d-6c67-4c5b-b112-36a304b66dad/v2.0'": "anyone can get an account",
		microsoft + "0b1f6c1e-52aa-4c0d-9d55-7e2f3a9c4d10/v2.0'": "",
		"issuer: 'https://appleid.apple.com'":                    "anyone can get an account",
		"issuer: 'https://GitLab.com/'":                          "such as groups_direct",
		"issuer: 'https://gitlab.example.com'":                   "",
	} {
		_, warnings, err := config.Parse([]byte(minimal + "upstreams: [{id: a, client_id: a, " + keys + "}]"))
		var got string
		for _, w := range warnings {
			if strings.HasPrefix(w.Path, "upstreams") {
				got += w.Message
			}
		}
		if err != nil || !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s: got %q and %v, want %q", keys, got, err, want)
		}
	}
}
