package released

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/testkit/filetest"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

// The release knows nothing of migrations, yet it must be noticed while it runs, and shut out afterwards.
func TestMigrationFromTheReleaseKeepsAllAndShutsItOut(t *testing.T) {
	eachRelease(t, func(t *testing.T, r release) {
		w, today := newWorld(t), testenv.Binary(t)
		old := w.start(r.binary(t))
		w.begin(old)

		settings, err := os.ReadFile(old.ConfigFile)
		must(t, err)
		w.database = filetest.Path(t)
		next := filepath.Join(t.TempDir(), "file.yaml")
		must(t, os.WriteFile(next, []byte(strings.NewReplacer(`"redis"`, `"database"`, w.redis, w.database).Replace(string(settings))), 0o600))
		migrate := []string{"migrate", "--config", old.ConfigFile, "--to", next}
		if _, err := run("", today, migrate...); err == nil || !strings.Contains(err.Error(), "a node is running") {
			t.Fatalf("while the release runs: %v", err)
		}
		old.Stop()
		output(t, today, migrate...)

		now := w.start(today)
		w.expectTokens(now)
		w.goOn(now, now)
		w.expectTokens(now)

		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		out, _ := exec.CommandContext(ctx, old.binary, "serve", "--config", old.ConfigFile).CombinedOutput()
		if ctx.Err() != nil || !strings.Contains(string(out), "the store is unavailable") {
			t.Errorf("the release did not refuse the old store: %s", out)
		}
	})
}
