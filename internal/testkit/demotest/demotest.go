// Package demotest runs the demo for tests.
package demotest

import (
	"context"
	"regexp"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/demo"
	"github.com/tenure-oidc/tenure/internal/testkit/redistest"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

// Printed is what a demo tells whoever starts it.
type Printed struct{ URL, AdminToken string }

// greeting takes the one write that a demo makes.
type greeting chan string

func (g greeting) Write(text []byte) (int, error) {
	g <- string(text)
	return len(text), nil
}

// Start runs a demo until the test ends.
func Start(t testing.TB, listen string, now func() time.Time) Printed {
	t.Helper()
	testenv.Slow(t, "makes the keys of two providers")
	out, ended := make(greeting, 1), make(chan struct{})
	opts := demo.Options{
		Listen: listen, Out: out, Now: now,
		Store: redistest.Open(t, config.Embedded), UpstreamStore: redistest.Open(t, config.Embedded),
	}
	ctx, stop := context.WithCancel(context.Background())
	go func() {
		defer close(ended)
		if err := demo.Run(ctx, opts); err != nil {
			t.Error(err)
		}
	}()
	t.Cleanup(func() {
		stop()
		<-ended
	})
	var text string
	select {
	case text = <-out:
	case <-ended:
	}
	found := regexp.MustCompile(`TENURE_URL=(\S+) TENURE_ADMIN_TOKEN=(\S+)`).FindStringSubmatch(text)
	if found == nil {
		t.Fatalf("the demo printed %q", text)
	}
	return Printed{URL: found[1], AdminToken: found[2]}
}
