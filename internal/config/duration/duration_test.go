package duration_test

import (
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/config/duration"
)

func TestDurationsRoundTrip(t *testing.T) {
	for text, want := range map[string]time.Duration{
		"0s": 0, "1s": time.Second, "1h30m": 90 * time.Minute, "90d": 2160 * time.Hour, "1d1s": 24*time.Hour + time.Second,
	} {
		if got, err := duration.Parse(text); err != nil || got.Std() != want || got.String() != text {
			t.Errorf("%s parses as %v, %v", text, got, err)
		}
	}
}

func TestOtherSpellingsAreRefused(t *testing.T) {
	for _, text := range []string{"", "90", "d", "-1s", "1.5h", "500ms", "1w", "30m1h", "1 d", "4000000000d"} {
		if got, err := duration.Parse(text); err == nil {
			t.Errorf("%q parsed as %v", text, got)
		}
	}
}
