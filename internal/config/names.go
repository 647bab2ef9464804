package config

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// SameName reports whether two names differ only in case or in Unicode form.
// It is quick for ASCII, because every check of a token asks it.
func SameName(a, b string) bool {
	wide := func(r rune) bool { return r >= utf8.RuneSelf }
	return strings.EqualFold(a, b) || (strings.ContainsFunc(a, wide) || strings.ContainsFunc(b, wide)) && Fold(a) == Fold(b)
}

// Nearest returns the choice, other than the name itself, that the name may be a slip for, or "".
// Names that differ in their numbers, such as team1 and team2, are no slips.
func Nearest(name string, choices []string) (best string) {
	if len(name) > maxID {
		return ""
	}
	const longName = 10
	typed, least := letters(name), 2
	switch {
	case len(typed) >= longName:
		least++
	case len(typed) < len("ops"):
		least--
	}
	for _, choice := range choices {
		other := letters(choice)
		if choice == name || max(len(other)-len(typed), len(typed)-len(other)) >= least || digits(other) != digits(typed) {
			continue
		}
		if d := distance(typed, other); d < least {
			best, least = choice, d
		}
	}
	return best
}

// letters leaves what spellings such as "Site Admins" and "/site-admins" share.
func letters(name string) string {
	return keep(Fold(name), func(r rune) bool { return !unicode.IsPunct(r) && !unicode.IsSpace(r) && unicode.IsGraphic(r) })
}

func digits(name string) string { return keep(name, unicode.IsDigit) }

func keep(text string, wanted func(rune) bool) string {
	return strings.Map(func(r rune) rune {
		if wanted(r) {
			return r
		}
		return -1
	}, text)
}

// distance counts the edits that turn a into b. Swapping two neighbours is one.
func distance(a, b string) int {
	before, above, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		before, above, row = above, row, before
		row[0] = i + 1
		for j := range len(b) {
			changed := above[j]
			if a[i] != b[j] {
				changed++
			}
			row[j+1] = min(changed, row[j]+1, above[j+1]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], before[j-1]+1)
			}
		}
	}
	return row[len(b)]
}

var (
	distinguishedName = regexp.MustCompile(`^(?i:cn|ou|uid)=(?:[^,;\\]|\\.)+(?:, ?[A-Za-z]+=(?:[^,;\\]|\\.)+)+$`)
	nextAddress       = regexp.MustCompile(`[,; ] *[A-Za-z][A-Za-z0-9+.-]*:/`)
)

// IsDistinguishedName reports whether the text is one LDAP name, whose commas separate nothing.
func IsDistinguishedName(text string) bool { return distinguishedName.MatchString(text) }

// LooksLikeList reports whether what was given as one name or address may have been meant as several.
func LooksLikeList(text string) bool {
	if strings.Contains(text, ":/") {
		return nextAddress.MatchString(text)
	}
	return strings.ContainsAny(text, ",;") && !IsDistinguishedName(text)
}

// OneItem reads what a person typed as one item of a list. It is not ok if that
// looks like several. Double quotes around it say that it is one.
func OneItem(typed string) (item string, ok bool) {
	if len(typed) > len(`""`) && strings.Count(typed, `"`) == 2 && typed[0] == '"' && typed[len(typed)-1] == '"' {
		return typed[1 : len(typed)-1], true
	}
	return typed, !LooksLikeList(typed)
}
