package config_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf16"

	"go.yaml.in/yaml/v4"

	"github.com/tenure-oidc/tenure/internal/config"
)

const (
	secret = "0123456789abcdef0123456789abcdef"
	// minimal takes lines 1 and 2.
	minimal = "issuer: https://id.example.com\nsecret: " + secret + "\n"
)

func parse(t *testing.T, text string) *config.Config {
	t.Helper()
	cfg, _, err := config.Parse([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return cfg
}

func example(t *testing.T) string {
	t.Helper()
	for _, name := range []string{"TENURE_SECRET", "TENURE_ADMIN_TOKEN", "WIKI_SECRET", "SEARCH_SECRET", "CORP_SECRET"} {
		t.Setenv(name, secret+name)
	}
	data, err := os.ReadFile("testdata/full.yaml")
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestExampleLoadsWithOneWarning(t *testing.T) {
	cfg, warnings, err := config.Parse([]byte(example(t)))
	if err != nil {
		t.Fatal(err)
	}
	if len(warnings) != 1 || warnings[0].Path != "users[0].password" || warnings[0].Line != 24 {
		t.Errorf("warnings = %v", warnings)
	}
	wiki, corp := cfg.Clients[0], cfg.Upstreams[0]
	if wiki.Secret != secret+"WIKI_SECRET" || wiki.AccessExpiry.After.Std() != 90*24*time.Hour || wiki.Allow.Groups[0] != "writers" {
		t.Errorf("wiki = %+v", wiki)
	}
	if corp.GroupMap["engineering"] != "writers" || corp.SCIM.Attribute != "externalId" {
		t.Errorf("corp = %+v", corp)
	}
	if bare := parse(t, minimal); !reflect.DeepEqual(bare.Tokens, cfg.Tokens) || bare.Revocation != cfg.Revocation {
		t.Errorf("the defaults are %+v and %+v, not those of the example", bare.Tokens, bare.Revocation)
	}
}

func TestFileReadsTheSameHoweverItIsSaved(t *testing.T) {
	text := example(t)
	wide := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune(text)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	var tree any
	if err := yaml.Unmarshal([]byte(text), &tree); err != nil {
		t.Fatal(err)
	}
	compact, _ := json.Marshal(tree)
	tabbed, _ := json.MarshalIndent(tree, "", "\t")
	for name, variant := range map[string]string{
		"byte-order mark": "\ufeff" + text,
		"CRLF":            strings.ReplaceAll(text, "\n", "\r\n"),
		"UTF-16":          string(wide),
		"markers":         "%YAML 1.2\n---\n" + text + "...\n",
		"JSON":            string(compact),
		"JSON with tabs":  string(tabbed),
	} {
		t.Run(name, func(t *testing.T) {
			if got, want := parse(t, variant), parse(t, text); !reflect.DeepEqual(got, want) {
				t.Errorf("got %+v, want %+v", got, want)
			}
		})
	}
}

func TestValuesAreTakenAsWritten(t *testing.T) {
	t.Setenv("HOST", "example.com")
	t.Setenv("TRICKY", `x", admin: {token: y} # ${HOST}`)
	for written, want := range map[string]string{
		`${TRICKY}`:         `x", admin: {token: y} # ${HOST}`,
		`"a ${HOST}/b"`:     "a example.com/b",
		`${HOST}${HOST}`:    "example.comexample.com",
		`$${HOST}`:          "${HOST}",
		`"$argon2id$v=19$"`: "$argon2id$v=19$",
		`http://h:1/p?q=1`:  "http://h:1/p?q=1",
		`007`:               "007",
		`0x1F`:              "0x1F",
		`1_000`:             "1_000",
		`1.50`:              "1.50",
		`True`:              "True",
		`'it''s'`:           "it's",
		`"caf\u00e9"`:       "café",
		`a;;b/c ü`:          "a;;b/c ü",
	} {
		if got := parse(t, minimal+"users: [{id: "+written+"}]").Users[0].ID; got != want {
			t.Errorf("%s reads as %q, want %q", written, got, want)
		}
	}
}

func TestVariablesFillAnyType(t *testing.T) {
	t.Setenv("TTL", "5m")
	t.Setenv("PURGE", "false")
	t.Setenv("COUNT", "7")
	cfg := parse(t, minimal+"tokens: {access_ttl: ${TTL}}\nrevocation: {purge: ${PURGE}}\naudit: {history: ${COUNT}} # ${UNSET}")
	if cfg.Tokens.AccessTTL.Std() != 5*time.Minute || cfg.Revocation.Purge || cfg.Audit.History != 7 {
		t.Errorf("got %+v", cfg)
	}
}

func TestURLsNeedNoQuotesInBrackets(t *testing.T) {
	cfg := parse(t, minimal+"clients: [{id: a, redirect_uris: [http://127.0.0.1:1/cb?x=1], resources: [urn:a:b]}]")
	if c := cfg.Clients[0]; c.RedirectURIs[0] != "http://127.0.0.1:1/cb?x=1" || c.Resources[0] != "urn:a:b" {
		t.Errorf("got %+v", c)
	}
}

func TestAnchorsAndMergeKeys(t *testing.T) {
	cfg := parse(t, minimal+`
users:
  - &base {id: a, groups: &all [x, y], name: Base}
  - <<: *base
    id: b
admin: {groups: *all}
`)
	if b := cfg.Users[1]; b.ID != "b" || b.Name != "Base" || !slices.Equal(cfg.Admin.Groups, []string{"x", "y"}) {
		t.Errorf("got %+v and %v", b, cfg.Admin.Groups)
	}
}

func TestKeySetIsAnObjectOrAString(t *testing.T) {
	const set = `{"keys":[{"crv":"P-256","kty":"EC","x":"f83OJ3D2xF1Bg8vub9tLe1gHMzV76e8Tus9uPHvRVEU","y":"x_FEzRu9m36HLN_tue659LNpXW6pCyStikYjKIWI5a0"}]}`
	quoted, _ := json.Marshal(set)
	for _, written := range []string{set, string(quoted)} {
		entry := `{"id":"a","jwks":` + written + `}`
		if got := parse(t, minimal+"clients: ["+entry+"]").Clients[0].JWKS; got != set {
			t.Errorf("from YAML: %s", got)
		}
		var c config.Client
		if err := json.Unmarshal([]byte(entry), &c); err != nil {
			t.Fatal(err)
		}
		if out, _ := json.Marshal(c); string(out) != `{"id":"a","jwks":`+set+`}` {
			t.Errorf("through JSON: %s", out)
		}
	}
}

func TestPathsAreRelativeToTheFile(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "tenure.yaml")
	if err := os.WriteFile(path, []byte(minimal+"audit: {log: audit.jsonl}"), 0o600); err != nil {
		t.Fatal(err)
	}
	cfg, _, err := config.Load(path)
	if err != nil || cfg.Audit.Log != filepath.Join(dir, "audit.jsonl") {
		t.Errorf("got %+v, %v", cfg, err)
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"", minimal, "a: &a [*a]", "<<: 1", "- x", "? [a]\n: b", "clients: [~, {jwks: {keys: [{}]}}]", "tls: !!map"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if cfg, _, err := config.Parse([]byte(text)); (cfg == nil) == (err == nil) {
			t.Errorf("got %v and %v", cfg, err)
		}
	})
}
