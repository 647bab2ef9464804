package main

import (
	"bytes"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
	"github.com/tenure-oidc/tenure/internal/testkit/redistest"
)

// running starts a provider, and returns a way to write settings for its store.
func running(t *testing.T) (*providertest.Provider, func(more string) string) {
	t.Helper()
	p := providertest.Start(t, "", providertest.WithRedis(redistest.Start(t).URL()))
	return p, func(more string) string {
		path := t.TempDir() + "/tenure.yaml"
		text := fmt.Sprintf("issuer: %s\nsecret: %s\nredis: %s\n%s", p.Issuer, p.Config.Secret, p.RedisURL, more)
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		return path
	}
}

func TestCheckHoldsTheSettingsAgainstTheStore(t *testing.T) {
	p, file := running(t)
	p.Admin("POST", "/users", `{"id": "7f3a", "email": "zoe@example.com", "groups": ["finance"]}`).Expect(201)
	p.Admin("PUT", "/users/bob/access/wiki", nil).Expect(200)
	const wiki = "clients: [{id: wiki, redirect_uris: ['https://a.example'], %s}]"
	for setting, want := range map[string]string{
		"access_expiry: {after: 3m}":        `starting with this file would make access to "wiki" lapse for 1 user`,
		"allow: {groups: [Finance]}":        `clients[0].allow.groups[0]: nobody is in the group "Finance": did you mean "finance"?`,
		"allow: {users: [Zoe@example.com]}": `write "7f3a"`,
		"allow: {users: [dianna]}":          `there is no user "dianna": did you mean "diana"?`,
	} {
		succeeds(t, want, "check", "--config", file(fmt.Sprintf(wiki, setting)))
	}
	out, err := tenure(t, "", "check", "--config", file(fmt.Sprintf(wiki, "access_expiry: {after: 100y}, allow: {groups: [finance], users: [7f3a]}")))
	if err != nil || strings.Contains(out, "lapse") || strings.Contains(out, "allow") || strings.Contains(out, "not compared") {
		t.Errorf("got %q, %v", out, err)
	}
}

func TestExportWritesWhatItsNameSaysAndReplacesOnlyAnExport(t *testing.T) {
	_, file := running(t)
	settings, backup := file(""), t.TempDir()+"/backup.jsonl.gz"
	succeeds(t, "Exported", "export", "--config", settings, backup)
	if data, _ := os.ReadFile(backup); !bytes.HasPrefix(data, []byte("\x1f\x8b")) {
		t.Errorf("the file starts with %.20q", data)
	}
	succeeds(t, "Replaced the export of 20", "export", "--config", settings, backup)
	succeeds(t, "neither compressed nor encrypted", "export", "--config", settings, backup+".gpg")

	fails(t, "--force", "export", "--config", settings, settings)
	succeeds(t, "Imported", "import", "--config", settings, "--replace", backup)
	succeeds(t, "Replaced", "export", "--config", settings, "--force", file(""))
}
