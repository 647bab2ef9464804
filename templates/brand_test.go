package templates

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tenure-oidc/tenure/internal/config"
)

func TestDarkImagesAWordmarkAndAHelpLinkReachThePage(t *testing.T) {
	image := filepath.Join(t.TempDir(), "acme.png")
	if err := os.WriteFile(image, []byte("acme"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		branding   config.Branding
		has, lacks []string
	}{
		{config.Branding{Name: "Acme"}, []string{"<strong>Acme"}, []string{"<source", "Get help"}},
		{config.Branding{Name: "Acme", Logo: image, LogoDark: image}, []string{`<source srcset="/sso/static/logo_dark.png?v=`, "<strong>Acme"}, nil},
		{
			config.Branding{Name: "Acme", Wordmark: image, WordmarkDark: image, HelpURL: "mailto:it@acme.example"},
			[]string{`<img src="/sso/static/wordmark.png?v=`, `srcset="/sso/static/wordmark_dark.png?v=`, `alt="Acme"`, `<a href="mailto:it@acme.example">Get help`},
			[]string{"<strong>Acme"},
		},
	} {
		body := render(t, newRenderer(t, c.branding), Policy{}).Body.String()
		for _, text := range c.has {
			if !strings.Contains(body, text) {
				t.Errorf("%+v: the page lacks %s:\n%s", c.branding, text, body)
			}
		}
		for _, text := range c.lacks {
			if strings.Contains(body, text) {
				t.Errorf("%+v: the page has %s", c.branding, text)
			}
		}
	}
}
