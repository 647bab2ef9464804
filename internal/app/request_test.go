package app

import (
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/events/audit"
)

func TestForwardingHeadersCountOnlyFromTrustedProxies(t *testing.T) {
	trusted := proxies{netip.MustParsePrefix("10.0.0.0/8")}
	for _, c := range []struct {
		peer      string
		forwarded []string
		want      string
	}{
		{"192.0.2.1:1", []string{"203.0.113.9"}, "192.0.2.1"},
		{"127.0.0.1:1", []string{"203.0.113.9"}, "127.0.0.1"},
		{"10.0.0.1:1", nil, "10.0.0.1"},
		{"10.0.0.1:1", []string{"203.0.113.9, 192.0.2.1"}, "192.0.2.1"},
		{"10.0.0.1:1", []string{"203.0.113.9", "192.0.2.1:4711 , 10.0.0.2"}, "192.0.2.1"},
		{"10.0.0.1:1", []string{"203.0.113.9, unknown"}, "10.0.0.1"},
		{"[::ffff:10.0.0.1]:1", []string{"[2001:db8::1]:1"}, "2001:db8::1"},
	} {
		r := httptest.NewRequest(http.MethodGet, "/", nil)
		r.RemoteAddr, r.Header = c.peer, http.Header{"X-Forwarded-For": c.forwarded, requestIDHeader: {"theirs"}}
		who := trusted.initiator(r)
		if who.Address != c.want || (who.RequestID == "theirs") != strings.Contains(c.peer, "10.0.0.1") || who.RequestID == "" {
			t.Errorf("from %s for %q: %+v, want %s", c.peer, c.forwarded, who, c.want)
		}
	}
}

func TestLogLinesOfARequestCarryItsID(t *testing.T) {
	var out strings.Builder
	log := slog.New(withRequestID{slog.NewTextHandler(&out, nil)}).With("part", "op")
	log.InfoContext(audit.WithInitiator(t.Context(), audit.Initiator{RequestID: "abc"}), "text")
	if !strings.HasSuffix(out.String(), "part=op request_id=abc\n") {
		t.Errorf("got %q", out.String())
	}
}

func TestAuditFileRotatesByRenaming(t *testing.T) {
	path := filepath.Join(t.TempDir(), "audit.jsonl")
	f := &logFile{path: path}
	for _, line := range []string{"first", "second"} {
		f.checked = time.Time{}
		if _, err := f.Write([]byte(line)); err != nil {
			t.Fatal(err)
		}
		if err := os.Rename(path, path+".1"); err != nil {
			t.Fatal(err)
		}
		if got, _ := os.ReadFile(path + ".1"); string(got) != line {
			t.Errorf("the file has %q, want %q", got, line)
		}
	}
}
