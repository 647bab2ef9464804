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

func TestDurationsAreReadAsPeopleWriteThem(t *testing.T) {
	for text, want := range map[string]string{
		"90 days": "90d", "90D": "90d", "12w": "84d", "1y": "365d", " 30d ": "30d", "3 Months": "90d", "3mo": "90d", "3m": "3m", "1H30M": "1h30m",
		"1 day, 2 hours and 5 min": "1d2h5m", "1h 30m": "1h30m", "2\u00a0weeks": "14d", "24h0m0s": "1d", "007s": "7s",
	} {
		if got, err := duration.Parse(text); err != nil || got.String() != want {
			t.Errorf("%q parses as %v, %v, want %s", text, got, err, want)
		}
	}
}

func TestOtherSpellingsAreRefused(t *testing.T) {
	for _, text := range []string{"", "90", "d", "-1s", "1.5h", "500ms", "3M", "1y6M", "30m1h", "1d1d", "1,000d", "1 000d", "1d 2", "101y", "4000000000d", "99999999999999999999s"} {
		if got, err := duration.Parse(text); err == nil {
			t.Errorf("%q parsed as %v", text, got)
		}
	}
}
