// Package duration reads and writes durations as the settings do: 90d, 1h30m, 45s.
package duration

import (
	"fmt"
	"strconv"
	"strings"
	"time"
)

// A Duration is a whole number of seconds.
type Duration time.Duration

// Day is 24 hours, whatever the calendar says.
const Day = 24 * time.Hour

// longest keeps sums of durations far from overflow.
const longest = 36500 * Day

var units = []struct {
	suffix string
	size   time.Duration
}{{"d", Day}, {"h", time.Hour}, {"m", time.Minute}, {"s", time.Second}}

// Parse reads whole numbers with the units d, h, m and s, largest first.
func Parse(text string) (Duration, error) {
	var total time.Duration
	rest := text
	for _, unit := range units {
		digits, after, found := strings.Cut(rest, unit.suffix)
		n, err := strconv.ParseUint(digits, 10, 32)
		if !found || err != nil {
			continue
		}
		if time.Duration(n) > (longest-total)/unit.size {
			return 0, fmt.Errorf("the duration %q is over 100 years", text)
		}
		total, rest = total+time.Duration(n)*unit.size, after
	}
	if text == "" || rest != "" {
		return 0, fmt.Errorf("%q is not a duration: write a whole number and s, m, h or d, such as 90d or 1h30m", text)
	}
	return Duration(total), nil
}

// Std returns d as the standard library's type.
func (d Duration) Std() time.Duration { return time.Duration(d) }

// String returns the shortest form that Parse reads.
func (d Duration) String() string {
	var b strings.Builder
	rest := d.Std()
	for _, unit := range units {
		if n := int64(rest / unit.size); n > 0 {
			b.WriteString(strconv.FormatInt(n, 10) + unit.suffix)
			rest %= unit.size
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
