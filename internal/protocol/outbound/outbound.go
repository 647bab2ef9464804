// Package outbound makes the HTTP client for every request that Tenure sends.
// The other end is not trusted to be quick or brief, nor to point elsewhere.
package outbound

import (
	"fmt"
	"io"
	"net"
	"net/http"
	"time"
)

// Limits of one exchange.
const (
	// Timeout covers all of it, reading the body included.
	Timeout = 10 * time.Second
	// MaxBody is the longest reply, after decompression.
	MaxBody   = 1 << 20
	maxHeader = 64 << 10
)

// ErrTooLarge is returned by reads of a reply past its limit.
var ErrTooLarge = fmt.Errorf("the reply is longer than %d bytes", MaxBody)

// NewClient returns a client with the limits. It follows no redirect: the
// caller gets the 3xx reply.
func NewClient() *http.Client {
	return &http.Client{
		Timeout:       Timeout,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		Transport: limited{&http.Transport{
			Proxy:                  http.ProxyFromEnvironment,
			DialContext:            (&net.Dialer{Timeout: Timeout}).DialContext,
			TLSHandshakeTimeout:    Timeout,
			ForceAttemptHTTP2:      true,
			MaxIdleConns:           100,
			MaxIdleConnsPerHost:    16,
			IdleConnTimeout:        time.Minute,
			MaxResponseHeaderBytes: maxHeader,
		}},
	}
}

type limited struct{ *http.Transport }

func (t limited) RoundTrip(req *http.Request) (*http.Response, error) {
	resp, err := t.Transport.RoundTrip(req)
	if err != nil {
		return nil, err
	}
	resp.Body = &limitedBody{ReadCloser: resp.Body, left: MaxBody}
	return resp, nil
}

// A limitedBody fails past its limit, so that a cut reply never passes for a whole one.
type limitedBody struct {
	io.ReadCloser
	left int
}

func (b *limitedBody) Read(p []byte) (int, error) {
	if b.left < 0 {
		return 0, ErrTooLarge
	}
	n, err := b.ReadCloser.Read(p[:min(len(p), b.left+1)])
	if b.left -= n; b.left < 0 {
		return n - 1, ErrTooLarge
	}
	return n, err
}
