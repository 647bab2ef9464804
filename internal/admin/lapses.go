package admin

import (
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/tenure-oidc/tenure/accessexpiry"
	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/config/duration"
)

// AnyLapses lets ChangeClient go ahead however many users lapse.
const AnyLapses = math.MaxInt

// Lapses counts the users whose access a shorter window would end.
type Lapses struct {
	AtOnce int `json:"at_once"`
	// WithinADay are others, who would have lasted the day. A window of minutes catches
	// even those who came a moment ago.
	WithinADay int `json:"within_a_day"`
}

// Total counts both.
func (l Lapses) Total() int { return l.AtOnce + l.WithinADay }

// String says how many, and when.
func (l Lapses) String() string {
	var parts []string
	add := func(n int, when string) {
		if n == 1 {
			parts = append(parts, "1 user "+when)
		} else if n > 1 {
			parts = append(parts, fmt.Sprintf("%d users %s", n, when))
		}
	}
	add(l.AtOnce, "at once")
	add(l.WithinADay, "within a day")
	return strings.Join(parts, " and ")
}

// Forecast says, after its subject, what giving a client these settings would do.
func Forecast(l Lapses, next config.Client) string {
	text := fmt.Sprintf("would make access to %q lapse for %s", next.ID, l.String())
	if doubt := window(next).Doubt(); doubt != "" {
		text += " (" + doubt + ")"
	}
	return text
}

// A LapseError refuses a change that the admin has yet to confirm.
type LapseError struct {
	Lapses Lapses
	cause  error
}

func (e *LapseError) Error() string { return e.cause.Error() }
func (e *LapseError) Unwrap() error { return e.cause }

// window returns zero for a client at which nothing lapses.
func window(c config.Client) duration.Duration {
	if c.AccessExpiry == nil {
		return 0
	}
	return c.WithDefaults(config.Tokens{}).AccessExpiry.After
}

// LapsesOf counts whom a change to a client's settings would lapse. It reads
// all the client's access records, but only if the window gets shorter.
func (s *Service) LapsesOf(ctx context.Context, before, after config.Client) (l Lapses, err error) {
	old, next := accessexpiry.Policy{Window: window(before).Std()}, accessexpiry.Policy{Window: window(after).Std()}
	if next.Window == 0 || old.Window != 0 && next.Window >= old.Window {
		return l, nil
	}
	now := s.Now()
	tomorrow := now.Add(duration.Day)
	for cursor := ""; ; {
		var entries []accessexpiry.Entry
		if entries, cursor, err = s.Sessions.ClientAccess(ctx, before.ID, cursor, scanSize); err != nil {
			return Lapses{}, err
		}
		for _, e := range entries {
			switch {
			case !canLapse(e):
			case next.Lapsed(e.Record, now):
				l.AtOnce++
			case next.Lapsed(e.Record, tomorrow) && !old.Lapsed(e.Record, tomorrow):
				l.WithinADay++
			}
		}
		if cursor == "" {
			return l, nil
		}
	}
}

// canLapse reports whether the user has access to lose, if only once they sign in
// again or the client is enabled.
func canLapse(e accessexpiry.Entry) bool {
	return e.Status.Admits() || e.Status == accessexpiry.UpstreamStale || e.Status == accessexpiry.ClientDisabled
}
