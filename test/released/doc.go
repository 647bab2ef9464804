// Package released holds today's code to the two promises of each commit in
// commits.txt: a program written against it keeps working, and what it stored
// opens whole, even while old and new nodes serve one store side by side.
//
// Nothing here is recorded. The tests take each commit from git history, build
// it, and ask it what it offers. See docs/internals/testing.md.
package released
