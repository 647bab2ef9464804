package browser_test

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

const axeScript = "node_modules/axe-core/axe.min.js"

type screen struct {
	name          string
	width, height int64
}

type scheme string

var (
	desktop = screen{"desktop", 1280, 800}
	phone   = screen{"phone", 375, 740}
)

const (
	light scheme = "light"
	dark  scheme = "dark"
)

// Look sets the size of the window and the colour scheme.
func (b *tab) Look(size screen, colours scheme) *tab {
	b.t.Helper()
	must(b, chromedp.EmulateViewport(size.width, size.height))
	call(b, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{
		{Name: "prefers-color-scheme", Value: string(colours)},
		{Name: "prefers-reduced-motion", Value: "reduce"},
	}})
	testenv.Eventually(b.t, func() error {
		if width := eval[int64](b, `() => innerWidth`); width != size.width {
			return fmt.Errorf("the window is %d wide, want %d", width, size.width)
		}
		return nil
	})
	return b
}

// Inspect fails the test if axe-core finds a serious or critical violation, or
// the page scrolls sideways on a phone. It also photographs the page.
func (b *tab) Inspect(name string) *tab {
	b.t.Helper()
	for _, problem := range b.Photograph(name).problems() {
		b.t.Errorf("%s: %s", name, problem)
	}
	return b
}

// Photograph saves the page at both widths, light and dark, if TENURE_SCREENSHOTS names a folder.
func (b *tab) Photograph(name string) *tab {
	b.t.Helper()
	if folder := os.Getenv("TENURE_SCREENSHOTS"); folder != "" {
		for _, size := range []screen{desktop, phone} {
			for _, colours := range []scheme{light, dark} {
				b.Look(size, colours).Screenshot(filepath.Join(folder, name+"."+size.name+"."+string(colours)+".png"))
			}
		}
	}
	return b
}

func (b *tab) problems() []string {
	b.t.Helper()
	// The other rules do not depend on width or colour, so they run only once.
	problems := b.Look(phone, dark).violations("color-contrast", "link-in-text-block", "scrollable-region-focusable", "target-size")
	if eval[bool](b, `() => document.documentElement.scrollWidth > innerWidth`) {
		problems = append(problems, "the page scrolls sideways on a phone")
	}
	return append(problems, b.Look(desktop, light).violations()...)
}

// violations runs the given rules of axe-core, or all of them.
func (b *tab) violations(rules ...string) []string {
	b.t.Helper()
	if !eval[bool](b, `() => "axe" in window`) {
		source, err := os.ReadFile(axeScript)
		if err != nil {
			if testenv.InCI() {
				b.t.Fatalf("run test/browser/install: %v", err)
			}
			b.t.Log("accessibility is not checked: run test/browser/install")
			return nil
		}
		must(b, chromedp.Evaluate[bool](string(source)+";true"))
	}
	return eval[[]string](b, `async rules => {
		const {violations} = await axe.run({runOnly: rules ?? undefined, resultTypes: ["violations"], preload: false})
		return violations.filter(v => v.impact == "serious" || v.impact == "critical")
			.map(v => v.id + " at " + v.nodes.map(n => n.target).join(", ") + ": " + v.nodes[0].failureSummary)
	}`, rules)
}

// Screenshot saves the whole page as a PNG file.
func (b *tab) Screenshot(path string) {
	b.t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o750); err != nil {
		b.t.Fatal(err)
	}
	eval[bool](b, `() => (scrollTo(0, 0), true)`) // Or what is sticky would be drawn halfway down.
	if err := os.WriteFile(path, must(b, chromedp.FullScreenshot(100)), 0o600); err != nil {
		b.t.Fatal(err)
	}
}
