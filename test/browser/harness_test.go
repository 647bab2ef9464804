package browser_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"

	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

// The other tests pass by finding nothing, so this one shows that there is something to find.
func TestTheChecksNoticeABadPage(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", "default-src 'none'")
		w.WriteHeader(http.StatusForbidden)
		fmt.Fprintf(w, `<!doctype html><html lang="en"><title>Bad</title><p style="color: red">At %s</p>
			<a href="/next">Go on</a> <input name="unlabelled" size="200">`, r.URL.Path)
	}))
	defer server.Close()

	b := newTab(t).Open(server.URL).Click("Go on").Expect("At /next").Fill("unlabelled", "x")
	if status := b.Status(); status != http.StatusForbidden {
		t.Errorf("status %d, want 403", status)
	}
	want := []string{"scrolls sideways", "Content Security Policy"}
	if _, err := os.Stat(axeScript); err == nil {
		want = append(want, "label at input")
	}
	found := b.problems()
	testenv.Eventually(t, func() error {
		found = append(found, b.watcher.take()...)
		for _, text := range want {
			if !strings.Contains(strings.Join(found, "\n"), text) {
				return fmt.Errorf("%q is not among %q", text, found)
			}
		}
		return nil
	})
	if isLocal("https://cdn.example/font.woff") {
		t.Error("an outside address counts as local")
	}
}
