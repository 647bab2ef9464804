package federation_test

import (
	"os"
	"os/exec"
	"testing"

	"github.com/tenure-oidc/tenure/internal/providertest"
	"github.com/tenure-oidc/tenure/internal/testenv"
)

func TestSCIM2TesterPasses(t *testing.T) {
	python := testenv.Require(t, "python3")
	requireInstalled(t, ".venv/requirements.txt")
	p := providertest.Start(t, `upstreams: [{id: corp, issuer: "https://corp.example", client_id: tenure, scim: {token: "${SECRET}"}}]`)
	cmd := exec.CommandContext(t.Context(), python, "scim_tester.py", p.Issuer+"/scim/corp/v2", providertest.Secret)
	cmd.Env = append(os.Environ(), "PYTHONPATH=.venv")
	out, err := cmd.CombinedOutput()
	if t.Logf("%s", out); err != nil {
		t.Error(err)
	}
}

func requireInstalled(t *testing.T, path string) {
	t.Helper()
	if _, err := os.Stat(path); err == nil {
		return
	}
	if testenv.InCI() {
		t.Fatalf("%s is missing: run test/federation/install", path)
	}
	t.Skipf("%s is missing: run test/federation/install", path)
}
