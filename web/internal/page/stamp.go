package page

import (
	"crypto/sha256"
	"encoding/base64"
	"fmt"

	"github.com/labstack/echo/v4"
)

// StampField is the hidden field in which a form says what its page showed.
const StampField = "seen"

// Stamp sums up the facts on which a form rests. They must print the same on every node.
func Stamp(facts ...any) string {
	sum := sha256.New()
	for _, fact := range facts {
		fmt.Fprintf(sum, "%q", fmt.Sprint(fact))
	}
	return base64.RawURLEncoding.EncodeToString(sum.Sum(nil)[:9])
}

// Stale reports whether the posted form was opened when its stamp was another.
// A form without one, as a script or an older node's page sends it, never is.
func Stale(c echo.Context, stamp string) bool {
	seen := c.Request().FormValue(StampField)
	return seen != "" && seen != stamp
}
