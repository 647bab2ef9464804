package released

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
)

// facts are sentences about a build, such as "tenure serve --config takes a value".
// Today's must include the release's, so an addition passes and a removal fails.
type facts map[string]bool

func (f facts) add(format string, args ...any) { f[fmt.Sprintf(format, args...)] = true }

func factsOf(lines []string) facts {
	f := facts{}
	for _, line := range lines {
		f[line] = true
	}
	return f
}

func (f facts) lostIn(now facts) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(f)), func(fact string) bool { return now[fact] })
}

// expectKept also wants some known facts among the release's: a description that
// has gone blind would otherwise pass.
func expectKept(t *testing.T, released, now facts, known ...string) {
	t.Helper()
	if unseen := factsOf(known).lostIn(released); len(unseen) > 0 {
		t.Errorf("the description of the release lacks %q", unseen)
	}
	if lost := released.lostIn(now); len(lost) > 0 {
		t.Errorf("%d facts are true of the release, but not today:\n%s", len(lost), strings.Join(lost[:min(len(lost), 50)], "\n"))
	}
	t.Logf("compared %d facts", len(released))
}

// prose names the JSON fields that are written for people, and may be reworded.
var prose = []string{"detail", "description", "error_description", "documentationUri", "service_documentation"}

// onceActive are the statuses of access records that the first release wrongly called
// active, though it refused those users a token.
var onceActive = []any{"user_disabled", "client_disabled", "not_allowed", "upstream_stale"}

// addJSON adds the type of each field of a decoded value and, if asked, its value.
func (f facts) addJSON(at string, value any, values bool) {
	switch value := value.(type) {
	case map[string]any:
		for name, member := range value {
			f.addJSON(at+"."+name, member, values && !slices.Contains(prose, name))
		}
	case []any:
		for _, item := range value {
			id := ""
			if object, ok := item.(map[string]any); ok && values {
				id = fmt.Sprintf("%v", slices.DeleteFunc([]any{object["session_key"], object["id"], object["uuid"], object["kid"]}, isNil))
			}
			f.addJSON(at+"["+strings.Trim(id, "[]")+"]", item, values)
		}
	default:
		if strings.HasSuffix(at, "].status") && slices.Contains(onceActive, value) {
			value = "active"
		}
		if values {
			f.add("%s is %#v", at, value)
		} else {
			f.add("%s is a %T", at, value)
		}
	}
}

func isNil(v any) bool { return v == nil }

func TestOnlyALossCounts(t *testing.T) {
	describe := func(user map[string]any) facts {
		f := facts{}
		f.addJSON("users", []any{user, map[string]any{"id": "bob", "name": "Kim"}}, true)
		return f
	}
	released := describe(map[string]any{"id": "kim", "name": "Kim", "detail": "one wording"})
	if lost := released.lostIn(describe(map[string]any{"id": "kim", "name": "Kim", "detail": "another", "new": 1})); len(lost) > 0 {
		t.Errorf("an addition loses %q", lost)
	}
	if lost := released.lostIn(describe(map[string]any{"id": "kim", "detail": ""})); !slices.Equal(lost, []string{`users[kim].name is "Kim"`}) {
		t.Errorf("a removal loses %q", lost)
	}
}
