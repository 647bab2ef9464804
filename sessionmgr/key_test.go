package sessionmgr_test

import (
	"testing"

	"github.com/tenure-oidc/tenure/sessionmgr"
)

func TestKeysPackAsDocumented(t *testing.T) {
	for packed, key := range map[string]sessionmgr.Key{
		"diana":                 {User: "diana"},
		"diana;;wiki;;85544c9c": {User: "diana", Client: "wiki", Grant: "85544c9c"},
		`a\;\;b;;\\`:            {User: "a;;b", Client: `\`},
		`a\;;;\;b`:              {User: "a;", Client: ";b"},
	} {
		if got, err := sessionmgr.ParseKey(packed); err != nil || got != key || key.String() != packed {
			t.Errorf("%s parses as %+v, %v; %+v packs as %s", packed, got, err, key, key)
		}
	}
}

func TestMalformedKeysAreRefused(t *testing.T) {
	for _, packed := range []string{"", ";;a", "a;;", "a;b", "a;;;;c", "a;;b;;c;;d", `a\`, `a\b`, "a;;;b"} {
		if key, err := sessionmgr.ParseKey(packed); err == nil {
			t.Errorf("%q parsed as %+v", packed, key)
		}
	}
}

func FuzzKey(f *testing.F) {
	f.Add("diana", "wiki", "85544c9c")
	f.Add(`a;`, `;\`, ";;")
	f.Add("a;;b;;c", "\xff", "")
	f.Fuzz(func(t *testing.T, user, client, grant string) {
		if parsed, err := sessionmgr.ParseKey(user); err == nil && parsed.String() != user {
			t.Fatalf("%q and %q are one key", user, parsed)
		}
		key := sessionmgr.Key{User: user, Client: client, Grant: grant}
		parsed, err := sessionmgr.ParseKey(key.String())
		if wellFormed := user != "" && (client != "" || grant == ""); wellFormed != (err == nil) || wellFormed && parsed != key {
			t.Fatalf("%#v came back as %#v, %v", key, parsed, err)
		}
	})
}
