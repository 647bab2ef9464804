package outbound_test

import (
	"compress/gzip"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/tenure-oidc/tenure/internal/protocol/outbound"
)

func fetch(t *testing.T, handler http.HandlerFunc) (status int, body []byte, err error) {
	t.Helper()
	server := httptest.NewServer(handler)
	defer server.Close()
	resp, err := outbound.NewClient().Get(server.URL)
	if err != nil {
		t.Fatal(err)
	}
	defer resp.Body.Close()
	body, err = io.ReadAll(resp.Body)
	return resp.StatusCode, body, err
}

func TestRedirectsAreNotFollowed(t *testing.T) {
	status, _, _ := fetch(t, func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/" {
			http.Redirect(w, r, "/elsewhere", http.StatusTemporaryRedirect)
		}
	})
	if status != http.StatusTemporaryRedirect {
		t.Errorf("got %d", status)
	}
}

func TestRepliesAreLimitedAfterDecompression(t *testing.T) {
	for size, want := range map[int]error{outbound.MaxBody: nil, outbound.MaxBody + 1: outbound.ErrTooLarge} {
		_, body, err := fetch(t, func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Encoding", "gzip")
			zipped := gzip.NewWriter(w)
			defer zipped.Close()
			_, _ = zipped.Write(make([]byte, size))
		})
		if !errors.Is(err, want) || len(body) != outbound.MaxBody {
			t.Errorf("a reply of %d bytes: read %d, %v", size, len(body), err)
		}
	}
}
