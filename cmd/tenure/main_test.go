package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/tenure-oidc/tenure/cmd/tenure/internal/cli"
	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/identity/password"
	"github.com/tenure-oidc/tenure/internal/keys"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
	"github.com/tenure-oidc/tenure/internal/testkit/redistest"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

// tenure runs a command, and returns all that it printed.
func tenure(t *testing.T, input string, args ...string) (string, error) {
	t.Helper()
	var out bytes.Buffer
	root := rootCommand()
	root.SetArgs(args)
	root.SetIn(strings.NewReader(input))
	root.SetOut(&out)
	root.SetErr(&out)
	err := root.ExecuteContext(t.Context())
	return out.String(), err
}

func succeeds(t *testing.T, want string, args ...string) {
	t.Helper()
	if out, err := tenure(t, "", args...); err != nil || !strings.Contains(out, want) {
		t.Fatalf("%v: want %q, got %q, %v", args, want, out, err)
	}
}

func fails(t *testing.T, want string, args ...string) {
	t.Helper()
	if _, err := tenure(t, "", args...); err == nil || !strings.Contains(err.Error(), want) {
		t.Fatalf("%v: want the error %q, got %v", args, want, err)
	}
}

// settings writes a file with the store on line 3.
func settings(t *testing.T, secret, redis string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "tenure.yaml")
	text := fmt.Sprintf("issuer: http://127.0.0.1:%d\nsecret: %s\nredis: %s\n", testenv.FreePort(t), secret, redis)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestInitWritesWhatCheckAccepts(t *testing.T) {
	t.Chdir(t.TempDir())
	fails(t, "tenure init", "check")
	succeeds(t, "Password", "init")
	succeeds(t, "tenure.yaml is valid", "check")
	fails(t, "exists already", "init")
}

func TestCheckWarnsOfTheStoreAndFailsOnTheFile(t *testing.T) {
	check := func(secret, redis string) []string { return []string{"check", "--config", settings(t, secret, redis)} }
	down := fmt.Sprintf("redis://127.0.0.1:%d?timeout=100ms", testenv.FreePort(t))
	succeeds(t, "warning: Redis was not checked", check(providertest.Secret, down)...)
	fails(t, "tenure.yaml: line 2: secret: is weak", check("short", down)...)
	fails(t, "tenure.yaml: line 3: redis: ", check(providertest.Secret, "redis://127.0.0.1/zero")...)

	evicting := redistest.Start(t, "maxmemory 100mb", "maxmemory-policy allkeys-lru")
	succeeds(t, "allkeys-lru", check(providertest.Secret, evicting.URL())...)
	if written := evicting.Keys(); len(written) > 0 {
		t.Errorf("check wrote %v", written)
	}
}

func TestNodeWithTheWrongSecretRefusesToStart(t *testing.T) {
	p := providertest.Start(t, "", providertest.WithRedis(redistest.Start(t).URL()))
	file := settings(t, providertest.Secret, p.RedisURL)
	succeeds(t, "serve would refuse to start", "check", "--config", file)
	if _, err := tenure(t, "", "serve", "--config", file); !errors.Is(err, keys.ErrWrongSecret) {
		t.Errorf("got %v", err)
	}
}

func TestExportAndImportMoveAStore(t *testing.T) {
	p := providertest.Start(t, "", providertest.WithRedis(redistest.Start(t).URL()))
	target := redistest.Start(t).URL()
	from, into := settings(t, p.Config.Secret, p.RedisURL), settings(t, p.Config.Secret, target)
	file := filepath.Join(t.TempDir(), "tenure.backup")

	fails(t, "embedded store", "export", "--config", settings(t, p.Config.Secret, "embedded"), file)
	succeeds(t, "Exported", "export", "--config", from, file)
	fails(t, "the store is empty", "export", "--config", into, file) // It must leave the good file alone.
	if left, _ := os.ReadDir(filepath.Dir(file)); len(left) != 1 {
		t.Errorf("a failed export left %v", left)
	}
	succeeds(t, "Imported", "import", "--config", into, file)
	fails(t, "not empty", "import", "--config", into, file)
	succeeds(t, "Imported", "import", "--config", into, "--replace", file)

	restored := providertest.Start(t, "", providertest.WithRedis(target))
	if !bytes.Equal(restored.App.Core.Keys.MAC("sub", nil), p.App.Core.Keys.MAC("sub", nil)) {
		t.Error("the restored store has other keys")
	}
}

func TestHashPasswordReadsOneLine(t *testing.T) {
	out, err := tenure(t, providertest.Password+"\r\n", "hash-password")
	if err != nil {
		t.Fatal(err)
	}
	if ok, err := password.NewHasher().Verify(t.Context(), strings.TrimSpace(out), providertest.Password); !ok {
		t.Errorf("%q does not match: %v", out, err)
	}
}

func TestEveryCommandHasHelp(t *testing.T) {
	var visit func(*cobra.Command)
	visit = func(cmd *cobra.Command) {
		succeeds(t, "Usage:", append(strings.Fields(cmd.CommandPath())[1:], "--help")...)
		if cmd.Short == "" {
			t.Errorf("%s has no summary", cmd.CommandPath())
		}
		for _, sub := range cmd.Commands() {
			visit(sub)
		}
	}
	visit(rootCommand())
	succeeds(t, "complete", "completion", "bash")
}

func TestExitCodeSaysWhatWentWrong(t *testing.T) {
	down := settings(t, providertest.Secret, fmt.Sprint("redis://127.0.0.1:", testenv.FreePort(t)))
	for line, want := range map[string]int{
		"serv": 2, "serve --confg x": 2, "serve extra": 2, "export a b": 2, "users lst": 2, "users show": 2,
		"check --config missing.yaml": 1, "export - --config " + down: 4,
	} {
		if _, err := tenure(t, "", strings.Fields(line)...); err == nil || cli.ExitCode(err) != want {
			t.Errorf("tenure %s: got %d for %v, want %d", line, cli.ExitCode(err), err, want)
		}
	}
}

func TestDeploymentSettingsAreValid(t *testing.T) {
	t.Setenv("TENURE_SECRET", providertest.Secret)
	t.Setenv("TENURE_ADMIN_TOKEN", providertest.AdminToken)
	if _, warnings, err := config.Load("../../deploy/settings.yaml"); err != nil || len(warnings) > 0 {
		t.Error(err, warnings)
	}
}
