package interop_test

import (
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"syscall"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

const apacheModules = "/usr/lib/apache2/modules"

func startApache(t *testing.T, settings ...string) *site {
	t.Helper()
	apache := requireInstalled(t, "/usr/sbin/apache2")
	requireInstalled(t, apacheModules+"/mod_auth_openidc.so")
	root := serverRoot(t)
	cmd := exec.Command(apache, "-X", "-d", root, "-f", "apache.conf")
	if os.Geteuid() == 0 {
		// Apache would drop root by itself, and then outlive a killed test.
		const nobody = 65534
		if err := os.Chown(root, nobody, nobody); err != nil {
			t.Fatal(err)
		}
		id := strconv.Itoa(nobody)
		drop := []string{"--reuid", id, "--regid", id, "--clear-groups", "--pdeathsig", "keep"}
		cmd = exec.Command(testenv.Require(t, "setpriv"), append(drop, cmd.Args...)...)
	}

	s := newSite(t, append(settings, "secret: ${SECRET}", "redirect_uris: ['${SITE}/callback']")...)
	s.showOnFailure(filepath.Join(root, "error.log"))
	process := s.start(cmd, "MODULES="+apacheModules, "UPSTREAM="+startUpstream(t, "OIDC-email", "OIDC_access_token"))
	t.Cleanup(func() {
		// Killed outright, it would leave semaphores behind.
		_ = process.Signal(syscall.SIGTERM) // It may have exited already.
		select {
		case <-process.Exited():
		case <-time.After(5 * time.Second):
		}
	})
	return s
}

// serverRoot returns a folder with the settings. Another user could not reach t.TempDir.
func serverRoot(t *testing.T) string {
	t.Helper()
	root, err := os.MkdirTemp("", "tenure-apache-")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(root) })
	if err := os.CopyFS(root, os.DirFS("testdata/apache")); err != nil {
		t.Fatal(err)
	}
	return root
}

func TestApacheWithoutABackChannel(t *testing.T) {
	t.Parallel()
	startApache(t, renewEverySecond).logInRenewAndRevoke()
}

// No renewal is due for nine minutes, so only a logout token can end these sessions.
func TestApacheBackChannelLogout(t *testing.T) {
	t.Parallel()
	s := startApache(t, "backchannel_logout_uri: ${SITE}/callback?logout=backchannel")
	laptop, phone, bob := s.signIn("diana"), s.signIn("diana"), s.signIn("bob")

	laptop.revoke()
	laptop.awaitRefusal()
	phone.awaitRefusal()
	bob.expectAccess()

	bob.browser.Get(s.provider.Endpoint("end_session_endpoint")).Press("confirm").ExpectText("You are signed out")
	bob.awaitRefusal()
}

func TestApacheStartsALogout(t *testing.T) {
	t.Parallel()
	s := startApache(t, "post_logout_redirect_uris: ['${SITE}/bye']")
	diana := s.signIn("diana")
	page := diana.browser.Get(s.url + "/callback?logout=" + url.QueryEscape(s.url+"/bye"))
	if to := page.Location(); to == nil || to.String() != s.url+"/bye" {
		t.Fatalf("want to return to the site, got %s", page)
	}
	diana.awaitRefusal()
	diana.browser.Get(s.url + "/login").ExpectText("Password")
}
