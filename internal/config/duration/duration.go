// Package duration reads durations as people write them, and writes them as 90d, 1h30m or 45s.
package duration

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// A Duration is a whole number of seconds.
type Duration time.Duration

// Day is 24 hours, whatever the calendar says.
const Day = 24 * time.Hour

const (
	month = 30 * Day
	year  = 365 * Day
	// longest keeps sums of durations far from overflow.
	longest = 100 * year
)

type unit struct {
	size  time.Duration
	names []string
}

var units = []unit{
	{year, []string{"y", "yr", "yrs", "year", "years"}},
	{month, []string{"mo", "mos", "month", "months"}},
	{7 * Day, []string{"w", "wk", "wks", "week", "weeks"}},
	{Day, []string{"d", "day", "days"}},
	{time.Hour, []string{"h", "hr", "hrs", "hour", "hours"}},
	{time.Minute, []string{"m", "min", "mins", "minute", "minutes"}},
	{time.Second, []string{"s", "sec", "secs", "second", "seconds"}},
}

var term = regexp.MustCompile(`^(\d+) ?([A-Za-z]+)(?:,? and |,? ?)`)

// Parse reads whole numbers with units, largest first: 1h30m, 90 days, 12W.
// A month is 30 days, and a year 365.
func Parse(text string) (Duration, error) {
	var total, previous time.Duration
	for rest := strings.Join(strings.Fields(text), " "); rest != "" || previous == 0; {
		m := term.FindStringSubmatch(rest)
		if m == nil {
			return 0, notDuration(text)
		}
		if m[2] == "M" && previous != time.Hour {
			return 0, fmt.Errorf("the M in %q could be months or minutes: write mo or min", text)
		}
		i := slices.IndexFunc(units, func(u unit) bool { return slices.Contains(u.names, strings.ToLower(m[2])) })
		if i < 0 || previous != 0 && units[i].size >= previous {
			return 0, notDuration(text)
		}
		previous = units[i].size
		n, err := strconv.ParseInt(m[1], 10, 64)
		if err != nil || time.Duration(n) > (longest-total)/previous {
			return 0, fmt.Errorf("the duration %q is over 100 years", text)
		}
		total, rest = total+time.Duration(n)*previous, rest[len(m[0]):]
	}
	return Duration(total), nil
}

func notDuration(text string) error {
	return fmt.Errorf("%q is not a duration: write whole numbers with units, largest first, such as 90d, 12 weeks or 1h30m", text)
}

// Doubt returns a warning if d may be what became of a number of months, such as 3m.
// It suits a setting that is mostly days long.
func (d Duration) Doubt() string {
	const mostMonths = 36
	if n := int64(d.Std() / time.Minute); n > 0 && n <= mostMonths && d.Std()%time.Minute == 0 {
		return fmt.Sprintf("the m in %dm means minutes: for months, write %[1]dmo", n)
	}
	return ""
}

// Std returns d as the standard library's type.
func (d Duration) Std() time.Duration { return time.Duration(d) }

// String writes only the units d, h, m and s, which every release can read.
func (d Duration) String() string {
	var b strings.Builder
	rest := d.Std()
	for _, u := range units {
		if n := int64(rest / u.size); n > 0 && u.size <= Day {
			b.WriteString(strconv.FormatInt(n, 10) + u.names[0])
			rest %= u.size
		}
	}
	if b.Len() == 0 {
		return "0s"
	}
	return b.String()
}

// MarshalText returns the form that String does.
func (d Duration) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalText is Parse.
func (d *Duration) UnmarshalText(text []byte) (err error) {
	*d, err = Parse(string(text))
	return err
}
