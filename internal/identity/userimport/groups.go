package userimport

import (
	"cmp"
	"context"
	"encoding/json"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/tenure-oidc/tenure/internal/config"
)

var (
	// nameBorder is between the last part of one distinguished name and the first of the next.
	nameBorder = regexp.MustCompile(`(?i)(, ?(?:dc|o|c)=[^,\s]+)[,\s]+((?:cn|uid)=)`)
	namePart   = regexp.MustCompile(`(?i)(?:^|,) *(?:cn|ou|dc)=`)
	// typeName is what PowerShell's Export-Csv writes in place of a list.
	typeName = regexp.MustCompile(`^(?:System|Microsoft)\.[\w.]+(?:\[\]|Collection|List\b.*)$`)
)

// list reads JSON, or names between separators. Commas separate only where
// nothing else does, and never inside a distinguished name.
func (b *batch) list(at place, value string) (names []string) {
	switch {
	case value == "":
		return nil
	case strings.HasPrefix(value, "["):
		if json.Unmarshal([]byte(value), &names) != nil {
			b.fail(at, `groups is not a list of names: write ["ops", "writers"] or ops;writers`)
		}
	case typeName.MatchString(value):
		b.fail(at, "groups is %q, which PowerShell writes in place of a list: export it again, with the names joined by -join ';'", value)
	case strings.ContainsAny(value, ";|\n"):
		names = strings.FieldsFunc(value, func(r rune) bool { return strings.ContainsRune(";|\n", r) })
	case strings.Contains(value, ",") && namePart.MatchString(value):
		names = strings.Split(nameBorder.ReplaceAllString(value, "$1\n$2"), "\n")
		if slices.ContainsFunc(names, func(name string) bool { return !config.IsDistinguishedName(name) }) {
			b.fail(at, "groups has distinguished names, so its commas could mean two things: put a ; after each group")
		}
	default:
		names = strings.Split(value, ",")
	}
	for i := range names {
		names[i] = norm.NFC.String(trim(names[i]))
	}
	slices.Sort(names)
	// The copy lets go of the room that repeats took.
	return append([]string(nil), slices.DeleteFunc(slices.Compact(names), func(name string) bool { return name == "" })...)
}

// checkGroups warns once of each new group that may have been meant as another.
func (b *batch) checkGroups(ctx context.Context, to Target) error {
	first := map[string]place{}
	var groups []string
	for _, u := range b.users {
		for _, group := range u.spec.Groups {
			if _, seen := first[group]; !seen && len(groups) < maxGroupsChecked {
				first[group], groups = u.place, append(groups, group)
			}
		}
	}
	strangers, err := to.People.NewGroups(ctx, groups)
	// The file's own groups are compared too: all by spelling, and the first of them for slips.
	const maxCompared = 100
	spellings, earlier := map[string]string{}, []string{}
	for _, s := range strangers {
		folded := config.Fold(s.Name)
		s.Near, spellings[folded] = cmp.Or(s.Near, spellings[folded]), cmp.Or(spellings[folded], s.Name)
		if len(earlier) < maxCompared {
			s.Near, earlier = cmp.Or(s.Near, config.Nearest(s.Name, earlier)), append(earlier, s.Name)
		}
		if doubt := s.AsNewGroup(); doubt != "" {
			b.warn(first[s.Name], "%v", doubt)
		}
	}
	return err
}
