package config_test

import (
	"strings"
	"testing"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

func TestManyMistakesMakeAShortErrorCheaply(t *testing.T) {
	empty, long := make([]string, 200_000), strings.Repeat("x", 500_000)
	for name, entry := range map[string]interface{ Validate() error }{
		"empty groups":  config.User{ID: "a", Groups: empty},
		"a long claim":  config.User{ID: "a", Profile: map[string]string{long: "a"}},
		"a long email":  config.User{ID: "a", Email: long},
		"a long role":   config.Project{ID: "a", Roles: map[string]config.Members{long: {Users: empty}}},
		"empty choices": config.Client{ID: "a", GrantTypes: append([]string{long}, empty...)},
	} {
		var text string
		if spent := testenv.Allocated(func() { text = entry.Validate().Error() }); spent > 1<<20 || len(text) > 4000 {
			t.Errorf("%s: an error of %d bytes cost %d", name, len(text), spent)
		}
	}
}

func TestAFileIsGivenUpAfterAHundredProblems(t *testing.T) {
	_, _, err := config.Parse([]byte("users: [" + strings.Repeat("7,", 5000) + "]"))
	mistakes, _ := err.(*config.Error) //nolint:errorlint // Parse promises the type.
	if mistakes.File = "tenure.yaml"; len(mistakes.Problems) != 100 || !strings.HasSuffix(err.Error(), "stopped after 100 problems") {
		t.Errorf("%d problems: %.200s", len(mistakes.Problems), err)
	}
}

func TestAliasesCannotMultiplyAFile(t *testing.T) {
	file := "projects:\n- &p {id: p, roles: {r: &r {users: [" + testenv.Numbered("u%d", 500) + "]}, " + testenv.Numbered("r%d: *r", 500) + "}}\n" + strings.Repeat("- *p\n", 500)
	var err error
	if spent := testenv.Allocated(func() { _, _, err = config.Parse([]byte(file)) }); spent > 16<<20 || err == nil || !strings.Contains(err.Error(), "aliases") {
		t.Errorf("it cost %d bytes: %.200v", spent, err)
	}
}

func TestAUserWithTooManyGroupsCanKeepOrLoseThem(t *testing.T) {
	const limit = config.MaxGroups
	for change, allowed := range map[[2]int]bool{
		{0, limit}: true, {0, limit + 1}: false, {2 * limit, 2 * limit}: true, {2 * limit, 2*limit - 1}: true, {2 * limit, 2*limit + 1}: false,
	} {
		if err := config.CheckGroupCount(change[0], change[1]); (err == nil) != allowed {
			t.Errorf("from %d to %d: %v", change[0], change[1], err)
		}
	}
}
