// Package docs_test checks that the README and the manual hang together.
package docs_test

import (
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

const index = "docs/README.md"

var (
	codeSpan    = regexp.MustCompile("`[^`]*`")
	link        = regexp.MustCompile(`\]\(([^)\s]+)[^)]*\)`)
	heading     = regexp.MustCompile(`^#+ (.*)`)
	scheme      = regexp.MustCompile(`^[a-z]+:`)
	punctuation = regexp.MustCompile(`[^\pL\pN _-]`)
)

// A page is the relative links and the anchors of one Markdown file.
type page struct{ links, anchors []string }

func parse(text string) page {
	var p page
	fenced := false
	for line := range strings.Lines(text) {
		if strings.HasPrefix(strings.TrimSpace(line), "```") {
			fenced = !fenced
		}
		if fenced {
			continue
		}
		if m := heading.FindStringSubmatch(line); m != nil {
			p.addAnchor(m[1])
		}
		for _, m := range link.FindAllStringSubmatch(codeSpan.ReplaceAllString(line, ""), -1) {
			if !scheme.MatchString(m[1]) {
				p.links = append(p.links, m[1])
			}
		}
	}
	return p
}

// addAnchor names a heading as GitHub does, which numbers repeated ones.
func (p *page) addAnchor(title string) {
	title = punctuation.ReplaceAllString(link.ReplaceAllString(title, ""), "")
	base := strings.ReplaceAll(strings.ToLower(title), " ", "-")
	anchor := base
	for n := 1; slices.Contains(p.anchors, anchor); n++ {
		anchor = fmt.Sprintf("%s-%d", base, n)
	}
	p.anchors = append(p.anchors, anchor)
}

// resolve returns the file and the anchor that a link on a page points to.
func resolve(from, link string) (file, anchor string) {
	file, anchor, _ = strings.Cut(link, "#")
	if file == "" {
		return from, anchor
	}
	return path.Join(path.Dir(from), file), anchor
}

func readPages(t *testing.T, root fs.FS) map[string]page {
	t.Helper()
	pages := map[string]page{}
	for _, top := range []string{"README.md", "docs"} {
		err := fs.WalkDir(root, top, func(name string, _ fs.DirEntry, err error) error {
			if err != nil || path.Ext(name) != ".md" {
				return err
			}
			text, err := fs.ReadFile(root, name)
			pages[name] = parse(string(text))
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	return pages
}

// problems lists broken links, and pages to which no links lead from the index.
func problems(t *testing.T, root fs.FS) []string {
	t.Helper()
	pages := readPages(t, root)

	// The README counts as reached, so that its links do not stand in for the index's.
	reached := map[string]bool{"README.md": true}
	var visit func(name string)
	visit = func(name string) {
		if reached[name] {
			return
		}
		reached[name] = true
		for _, link := range pages[name].links {
			file, _ := resolve(name, link)
			visit(file)
		}
	}
	visit(index)

	var found []string
	for _, name := range slices.Sorted(maps.Keys(pages)) {
		if !reached[name] {
			found = append(found, name+": no links lead here from "+index)
		}
		for _, link := range pages[name].links {
			file, anchor := resolve(name, link)
			if _, err := fs.Stat(root, file); err != nil {
				found = append(found, name+": no such file: "+link)
			} else if target, ok := pages[file]; ok && anchor != "" && !slices.Contains(target.anchors, anchor) {
				found = append(found, name+": no such heading: "+link)
			}
		}
	}
	return found
}

func TestEveryLinkResolvesAndEveryPageIsReachable(t *testing.T) {
	for _, problem := range problems(t, os.DirFS("../..")) {
		t.Error(problem)
	}
}

func TestBrokenLinksAndOrphansAreFound(t *testing.T) {
	got := problems(t, fstest.MapFS{
		"README.md":      {Data: []byte("[only from here](docs/orphan.md)")},
		index:            {Data: []byte("[a](a.md#fapi-20) [a](a.md#fapi-20-1) [b](b.md) [up](../README.md) [out](https://example.com) `[code](c.md)`")},
		"docs/a.md":      {Data: []byte("# FAPI 2.0\n## `FAPI` 2.0\n```\n# comment\n[code](c.md)\n```\n[gone](#comment)")},
		"docs/orphan.md": {},
	})
	want := []string{
		"docs/README.md: no such file: b.md",
		"docs/a.md: no such heading: #comment",
		"docs/orphan.md: no links lead here from docs/README.md",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
