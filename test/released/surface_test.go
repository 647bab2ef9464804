package released

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
	"github.com/tenure-oidc/tenure/test/released/settings"
)

func TestGoAPIIsKept(t *testing.T) {
	eachRelease(t, func(t *testing.T, r release) {
		_, err := run(filepath.Join(today, ".ci/apidiff"), "go", "run", ".", r.dir, today)
		must(t, err)
	})
}

func TestSettingsAreKept(t *testing.T) {
	eachRelease(t, func(t *testing.T, r release) {
		released := strings.Split(strings.TrimSpace(output(t, r.probe(t), "settings")), "\n")
		expectKept(t, factsOf(released), factsOf(settings.List()),
			"clients[].access_expiry.after takes a string", "clients[].usage_rules.*.max_usage takes a number")

		dir := t.TempDir()
		_, err := run(dir, r.binary(t), "init")
		must(t, err)
		_, err = run(dir, testenv.Binary(t), "check")
		must(t, err)
	})
}

func TestCommandsAndFlagsAreKept(t *testing.T) {
	eachRelease(t, func(t *testing.T, r release) {
		released, now := facts{}, facts{}
		released.addCommand(t, r.binary(t))
		now.addCommand(t, testenv.Binary(t))
		expectKept(t, released, now, "tenure serve -c takes a value", "tenure users list --json takes no value",
			"tenure users list is also ls", "tenure export takes 1 arguments")
	})
}

var (
	helpFlag    = regexp.MustCompile(`^ +(?:(-\w), )?(--[\w-]+)( \S+)?(?:  |$)`)
	helpCommand = regexp.MustCompile(`^  ([a-z][\w-]*) +\S`)
)

// addCommand reads the help of a command, and of those below it. So a flag that
// is on its way out must stay in the help, too.
func (f facts) addCommand(t *testing.T, binary string, words ...string) {
	t.Helper()
	name := strings.Join(append([]string{"tenure"}, words...), " ")
	f.add("%s is a command", name)
	_, help, _ := strings.Cut(output(t, binary, append(words, "--help")...), "Usage:\n")
	section := "Usage:"
	for line := range strings.SplitSeq(help, "\n") {
		flag, command := helpFlag.FindStringSubmatch(line), helpCommand.FindStringSubmatch(line)
		switch {
		case line == "" || section == "Examples:" && line[0] == ' ':
		case line[0] != ' ':
			section = line
		case section == "Usage:":
			f.addArguments(name, strings.Fields(line)[len(words)+1:])
		case section == "Aliases:":
			for _, alias := range strings.Split(line, ", ")[1:] {
				f.add("%s is also %s", name, alias)
			}
		case flag != nil:
			takes := "a value"
			if flag[3] == "" {
				takes = "no value"
			}
			f.add("%s %s takes %s", name, flag[2], takes)
			if flag[1] != "" {
				f.add("%s %s takes %s", name, flag[1], takes)
			}
		case command != nil:
			f.addCommand(t, binary, append(words[:len(words):len(words)], command[1])...)
		}
	}
}

// addArguments notes each number of arguments that a usage line allows.
func (f facts) addArguments(name string, usage []string) {
	count := 0
	for _, word := range usage {
		if word == "[flags]" || word == "[command]" {
			continue
		}
		if word[0] == '[' {
			f.add("%s takes %d arguments", name, count)
		}
		count++
	}
	f.add("%s takes %d arguments", name, count)
}
