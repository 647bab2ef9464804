package templates

import (
	"net/http"
	"net/url"
	"strings"
)

// A Policy loosens a page's content security policy. The zero Policy allows
// the provider's own files and forms, nothing inline, and no framing.
type Policy struct {
	// Leaves lets a form end up at another site, directly or by redirects.
	// No list of targets would do: browsers hold every later redirect against
	// form-action, those that the client makes included.
	Leaves bool
	// Frames are URLs that the page loads in frames.
	Frames []string
	// Framed lets any site show the page in a frame.
	Framed bool
}

func (p Policy) apply(h http.Header) {
	csp := "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; base-uri 'none'"
	if !p.Leaves {
		csp += "; form-action 'self'"
	}
	if sources := origins(p.Frames); sources != "" {
		csp += "; frame-src" + sources
	}
	if !p.Framed {
		csp += "; frame-ancestors 'none'"
		h.Set("X-Frame-Options", "DENY")
	}
	h.Set("Content-Security-Policy", csp)
	h.Set("Cache-Control", "no-store")
	h.Set("X-Content-Type-Options", "nosniff")
	// Under no-referrer, browsers would send "Origin: null" with forms.
	h.Set("Referrer-Policy", "strict-origin")
}

// origins returns a source expression for each web address, each after a space.
func origins(addresses []string) string {
	var sources strings.Builder
	for _, address := range addresses {
		u, err := url.Parse(address)
		if err != nil || u.Scheme != "https" && u.Scheme != "http" {
			continue
		}
		if strings.ContainsAny(u.Host, "[;,'*") {
			// The grammar has no way to write such a host, an IPv6 address for one.
			sources.WriteString(" " + u.Scheme + ":")
		} else {
			sources.WriteString(" " + u.Scheme + "://" + u.Host)
		}
	}
	return sources.String()
}
