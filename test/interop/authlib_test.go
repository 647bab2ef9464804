package interop_test

import (
	"os/exec"
	"testing"
)

func TestAuthlib(t *testing.T) {
	t.Parallel()
	python := requireInstalled(t, ".venv/bin/python")
	s := newSite(t, "secret: ${SECRET}", "redirect_uris: ['${SITE}/callback']", renewEverySecond)
	s.start(exec.Command(python, "testdata/authlib_site.py"))
	s.logInRenewAndRevoke()
}
