package main

import (
	"errors"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

// go install takes only what is committed and fits in a module, and refuses replace lines.
func TestGoInstallFromAGitURLGivesAWorkingDemo(t *testing.T) {
	testenv.Slow(t, "installs the command")
	if !testenv.InCI() {
		t.Skip("this adds the last commit to the module cache, so it runs only when CI is set")
	}
	git, repo, bin := testenv.Require(t, "git"), t.TempDir(), t.TempDir()
	run := func(dir string, args ...string) {
		t.Helper()
		cmd := exec.CommandContext(t.Context(), args[0], args[1:]...)
		cmd.Dir = dir
		cmd.Env = append(os.Environ(),
			"GOBIN="+bin, "GONOPROXY="+module, "GONOSUMDB=*", "GIT_ALLOW_PROTOCOL=file", "GIT_CONFIG_GLOBAL="+os.DevNull,
			"GIT_CONFIG_COUNT=1", "GIT_CONFIG_KEY_0=url.file://"+repo+".insteadOf", "GIT_CONFIG_VALUE_0=https://"+module)
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("%s: %v\n%s", cmd, err, out)
		}
	}
	// The checkout itself may be shallow, or on no branch.
	archive := filepath.Join(t.TempDir(), "head.tar")
	run("../..", git, "archive", "--output", archive, "HEAD")
	run(repo, testenv.Require(t, "tar"), "-xf", archive)
	run(repo, git, "init", "--initial-branch", "main")
	run(repo, git, "add", "--force", ".")
	run(repo, git, "-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "--message", repo)
	run(bin, testenv.Require(t, "go"), "install", module+"/cmd/tenure@main")

	addr := fmt.Sprint("127.0.0.1:", testenv.FreePort(t))
	demo := exec.Command(filepath.Join(bin, "tenure"), "demo", "--listen", addr)
	demo.Dir, demo.Stderr = bin, os.Stderr
	testenv.Start(t, demo).Await(t, func() error { return errors.Join(fetch("http://"+addr), fetch("http://"+addr+"/account")) })
}

func fetch(url string) error {
	res, err := http.Get(url)
	if err != nil {
		return err
	}
	defer res.Body.Close()
	if res.StatusCode != http.StatusOK {
		return fmt.Errorf("%s answers %s", url, res.Status)
	}
	return nil
}
