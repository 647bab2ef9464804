package browser_test

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/webauthn"
	"github.com/chromedp/chromedp"

	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

// stepTimeout is long enough for a loaded machine.
const stepTimeout = time.Minute

// A tab is a browser with its own cookies, like another device. A step that
// cannot be done ends the test.
type tab struct {
	t       testing.TB
	ctx     context.Context
	watcher *watcher
}

// newTab returns a tab at desktop width, in the light scheme.
func newTab(t testing.TB) *tab {
	t.Helper()
	return openTab(startChromium(t), t, chromedp.WithNewBrowserContext())
}

// Sibling returns another tab with the same cookies and storage.
func (b *tab) Sibling() *tab {
	b.t.Helper()
	return openTab(b.ctx, b.t)
}

func openTab(parent context.Context, t testing.TB, options ...chromedp.ContextOption) *tab {
	t.Helper()
	ctx, cancel := chromedp.NewContext(parent, options...)
	b := &tab{t: t, ctx: ctx, watcher: &watcher{documents: map[network.RequestID]bool{}}}
	t.Cleanup(func() {
		cancel()
		for _, problem := range b.watcher.take() {
			t.Error(problem)
		}
	})
	if err := chromedp.Listen(ctx, b.watcher.see); err != nil {
		t.Fatalf("opening a tab: %v", err)
	}
	return b.Look(desktop, light)
}

func run[T any](b *tab, action chromedp.Action[T]) (T, error) {
	ctx, cancel := context.WithTimeout(b.ctx, stepTimeout)
	defer cancel()
	return chromedp.Run(ctx, action)
}

func must[T any](b *tab, action chromedp.Action[T]) T {
	b.t.Helper()
	result, err := run(b, action)
	if err != nil {
		b.t.Fatal(err)
	}
	return result
}

func call[P, R any](b *tab, command cdp.Command[P, R], params P) R {
	b.t.Helper()
	return must(b, func(ctx context.Context, _ *chromedp.Target) (R, error) { return chromedp.Call(ctx, command, params) })
}

// eval calls a JavaScript function in the page, whatever the page's policy says.
func eval[T any](b *tab, function string, args ...any) T {
	b.t.Helper()
	list, err := json.Marshal(append([]any{}, args...))
	if err != nil {
		b.t.Fatal(err)
	}
	return must(b, chromedp.Evaluate[T](fmt.Sprintf("(%s)(...%s)", function, list), chromedp.EvalAwaitPromise))
}

// OnEveryPage runs a script before those of each page that the tab loads from now on.
func (b *tab) OnEveryPage(script string) *tab {
	b.t.Helper()
	call(b, page.AddScriptToEvaluateOnNewDocument, page.AddScriptToEvaluateOnNewDocumentParams{Source: script})
	return b
}

// Open loads a URL.
func (b *tab) Open(address string) *tab {
	b.t.Helper()
	must(b, chromedp.Navigate(address))
	return b
}

// URL returns the address of the page.
func (b *tab) URL() string {
	b.t.Helper()
	return must(b, chromedp.Location())
}

// Status returns the HTTP status of the page.
func (b *tab) Status() int {
	b.t.Helper()
	return eval[int](b, `() => performance.getEntriesByType("navigation")[0].responseStatus`)
}

// Text returns the visible text of what a CSS selector finds, with single spaces.
func (b *tab) Text(selector string) string {
	b.t.Helper()
	text := eval[string](b, `s => [...document.querySelectorAll(s)].map(e => e.innerText ?? e.textContent).join(" ")`, selector)
	return strings.Join(strings.Fields(text), " ")
}

// Count returns how many elements a CSS selector finds.
func (b *tab) Count(selector string) int {
	b.t.Helper()
	return eval[int](b, `s => document.querySelectorAll(s).length`, selector)
}

// Expect waits until the page shows each of the texts.
func (b *tab) Expect(texts ...string) *tab {
	b.t.Helper()
	testenv.Eventually(b.t, func() error {
		shown, err := run(b, chromedp.Evaluate[string](`document.readyState == "complete" ? document.body.innerText : ""`))
		if err != nil {
			return err
		}
		shown = strings.Join(strings.Fields(shown), " ")
		for _, text := range texts {
			if !strings.Contains(shown, text) {
				return fmt.Errorf("the page does not say %q: %s", text, shown)
			}
		}
		return nil
	})
	return b
}

// Fill sets visible form fields, given as pairs of name and value.
func (b *tab) Fill(fields ...string) *tab {
	b.t.Helper()
	for i := 0; i < len(fields); i += 2 {
		found := eval[bool](b, `(name, value) => {
			const field = [...document.getElementsByName(name)].find(e => e.checkVisibility())
			if (field) field.value = value
			return field?.dispatchEvent(new Event("input", {bubbles: true})) ?? false
		}`, fields[i], fields[i+1])
		if !found {
			b.t.Fatalf("%s has no field %q: %s", b.URL(), fields[i], b.Text("body"))
		}
	}
	return b
}

// Tap clicks, with the mouse, the visible link, button, label or summary with
// this text: an exact match if there is one, or else the first that contains
// it. A target that starts with #, ., [ or "form" is a CSS selector.
func (b *tab) Tap(target string) *tab {
	b.t.Helper()
	at := eval[[]float64](b, `target => {
		const css = /^([#.[]|form\b)/.test(target)
		const text = e => e.textContent.replace(/\s+/g, " ").trim()
		const all = [...document.querySelectorAll(css ? target : "a, button, label, summary")].filter(e => e.checkVisibility())
		const found = css ? all[0] : all.find(e => text(e) == target) ?? all.find(e => text(e).includes(target))
		if (!found) return []
		found.scrollIntoView({block: "center", inline: "center", behavior: "instant"})
		const box = found.getClientRects()[0]
		return [box.x + box.width / 2, box.y + box.height / 2]
	}`, target)
	if len(at) == 0 {
		b.t.Fatalf("%s has no %q to click: %s", b.URL(), target, b.Text("body"))
	}
	must(b, chromedp.MouseClickXY(at[0], at[1]))
	return b
}

// Click is Tap, and waits for the next page.
func (b *tab) Click(target string) *tab {
	b.t.Helper()
	eval[bool](b, `() => window.left = true`)
	b.Tap(target)
	testenv.Eventually(b.t, func() error {
		loaded, err := run(b, chromedp.Evaluate[bool](`!window.left && document.readyState == "complete"`))
		if err == nil && !loaded {
			return fmt.Errorf("clicking %q led to no other page", target)
		}
		return err
	})
	return b
}

// SignIn submits the login page's form.
func (b *tab) SignIn(user, password string) *tab {
	b.t.Helper()
	return b.Fill("username", user, "password", password).Click("form:has([name=password]) button:not([type=button])")
}

// AddAuthenticator gives the tab a built-in authenticator that keeps passkeys
// and verifies its user. WebAuthn needs the host name localhost, not an address.
func (b *tab) AddAuthenticator() {
	b.t.Helper()
	call(b, webauthn.Enable, webauthn.EnableParams{})
	call(b, webauthn.AddVirtualAuthenticator, webauthn.AddVirtualAuthenticatorParams{
		Options: &webauthn.VirtualAuthenticatorOptions{
			Protocol: webauthn.AuthenticatorProtocolCtap2, Transport: webauthn.AuthenticatorTransportInternal,
			HasResidentKey: true, HasUserVerification: true, IsUserVerified: true, AutomaticPresenceSimulation: true,
		},
	})
}
