package week_test

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

// A guide is a page of the manual, whose blocks a test follows in order.
type guide struct {
	t      *testing.T
	dir    string // where the reader works
	binary string
	blocks [][]string // the whole block, its language and its text
	node   *testenv.Process
}

var fenced = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```")

// openGuide fails the test unless it goes on to use every block of the page.
func openGuide(t *testing.T, page string) *guide {
	t.Helper()
	text, err := os.ReadFile(page)
	if err != nil {
		t.Fatal(err)
	}
	g := &guide{t: t, dir: t.TempDir(), binary: testenv.Binary(t), blocks: fenced.FindAllStringSubmatch(string(text), -1)}
	t.Cleanup(func() {
		if len(g.blocks) > 0 && !t.Failed() {
			t.Errorf("the test never came to\n%s", g.blocks[0][0])
		}
	})
	return g
}

func (g *guide) next(language string) string {
	g.t.Helper()
	if len(g.blocks) == 0 || g.blocks[0][1] != language {
		g.t.Fatalf("want a block of %s next, got %q", language, g.blocks)
	}
	text := g.blocks[0][2]
	g.blocks = g.blocks[1:]
	return text
}

func (g *guide) shell(ctx context.Context, script string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, "sh", "-ec", script)
	cmd.Dir = g.dir
	cmd.Env = append(os.Environ(), "PATH="+filepath.Dir(g.binary)+string(os.PathListSeparator)+os.Getenv("PATH"))
	return cmd
}

// try runs commands that are meant to end, and returns what they print.
func (g *guide) try(script string) (string, error) {
	ctx, cancel := context.WithTimeout(g.t.Context(), 2*time.Minute)
	defer cancel()
	cmd := g.shell(ctx, script)
	cmd.WaitDelay = time.Second
	out, err := cmd.CombinedOutput()
	return string(out), err
}

// run types the next block of commands, and returns what they print. It stops
// short of a last `tenure serve`, which it returns for serve.
func (g *guide) run() (printed, serve string) {
	g.t.Helper()
	script := g.next("sh")
	if at := strings.Index(script, "tenure serve"); at >= 0 {
		script, serve = script[:at], script[at:]
	}
	out, err := g.try(script)
	if err != nil {
		g.t.Fatalf("%s%v\n%s", script, err, out)
	}
	return out, serve
}

// runAndCompare is run for commands whose output the next block shows. There, "..." stands for any lines.
func (g *guide) runAndCompare() {
	g.t.Helper()
	printed, _ := g.run()
	rest := printed
	for part := range strings.SplitSeq(g.next("text"), "...\n") {
		var found bool
		if _, rest, found = strings.Cut(rest, part); !found {
			g.t.Fatalf("the guide shows\n%s\nbut the command printed\n%s", part, printed)
		}
	}
}

func (g *guide) serve(command string, ready func() error) {
	g.t.Helper()
	cmd := g.shell(g.t.Context(), "exec "+command)
	cmd.Stderr = g.t.Output()
	g.node = testenv.Start(g.t, cmd)
	g.node.Await(g.t, ready)
}

// stop is Ctrl-C.
func (g *guide) stop() {
	g.t.Helper()
	if err := g.node.Signal(os.Interrupt); err != nil {
		g.t.Fatal(err)
	}
	<-g.node.Exited()
}

// edit replaces every match of a pattern in one of the reader's files.
func (g *guide) edit(name, pattern, with string) {
	g.t.Helper()
	path, re := filepath.Join(g.dir, name), regexp.MustCompile("(?m)"+pattern)
	text, err := os.ReadFile(path)
	if err == nil && !re.Match(text) {
		err = fmt.Errorf("%s has no %s", name, pattern)
	}
	if err == nil {
		err = os.WriteFile(path, re.ReplaceAllLiteral(text, []byte(with)), 0o600)
	}
	if err != nil {
		g.t.Fatal(err)
	}
}

// find returns the first group of each match of a pattern, of which there must be one.
func find(t *testing.T, pattern, text string) (found []string) {
	t.Helper()
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
		found = append(found, match[1])
	}
	if found == nil {
		t.Fatalf("want %s, got\n%s", pattern, text)
	}
	return found
}
