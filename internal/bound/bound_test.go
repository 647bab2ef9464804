package bound_test

import (
	"errors"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/tenure-oidc/tenure/internal/bound"
)

func TestALongValueLeavesTheAdviceWhole(t *testing.T) {
	long := strings.Repeat("é", 1<<20)
	for _, arg := range []any{long, errors.New(long)} {
		got := bound.Sprintf("the id %q is too long: shorten it to %d", arg, 255)
		if len(got) > 2000 || !utf8.ValidString(got) || !strings.HasPrefix(got, `the id "é`) || !strings.HasSuffix(got, `é" is too long: shorten it to 255`) {
			t.Errorf("got %.3000s", got)
		}
	}
	if id := strings.Repeat("x", 255); bound.Sprintf("%s", id) != id {
		t.Error("the longest id was shortened")
	}
}

func TestJSONValues(t *testing.T) {
	for text, want := range map[string]int{
		`7`: 1, `[ ]`: 1, `[{},{}]`: 3, `[[[]]]`: 3, `{"a": [1, 2], "b": {"c": null}}`: 6, `["a,[{", "\\", "\",", 4]`: 5,
	} {
		if got := bound.JSONValues([]byte(text)); got != want {
			t.Errorf("%s has %d values, not %d", text, want, got)
		}
	}
}
