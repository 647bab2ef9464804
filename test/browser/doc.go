// Package browser holds the tests that run in Chromium.
//
// They need chromium on PATH and, for the accessibility checks, a run of
// ./install. Any console error, violation of the content security policy or
// request that leaves this machine fails a test. To look at the pages:
//
//	TENURE_SCREENSHOTS=/tmp/pages go test ./test/browser
package browser
