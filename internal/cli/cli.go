// Package cli holds the commands that administer a running provider through its admin API.
package cli

import (
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// Commands returns the commands, for the root to add.
func Commands() []*cobra.Command {
	return []*cobra.Command{
		sessionsCommand(), tokensCommand(), accessCommand(), revocationsCommand(),
		usersCommand(), groupsCommand(), clientsCommand(), credentialsCommand(), projectsCommand(), domainsCommand(),
		keysCommand(), auditCommand(), deliveriesCommand(),
	}
}

const (
	exitFailed      = 1
	exitUsage       = 2
	exitNotFound    = 3
	exitUnavailable = 4 // Trying again may help.
)

// An exitError is a failure with its own exit code.
type exitError struct {
	error
	code int
}

// ExitCode returns the exit code for a command's error.
func ExitCode(err error) int {
	if e, ok := errors.AsType[exitError](err); ok {
		return e.code
	}
	if p, ok := errors.AsType[*problem](err); ok {
		switch p.Status {
		case http.StatusNotFound:
			return exitNotFound
		case http.StatusServiceUnavailable:
			return exitUnavailable
		}
	}
	return exitFailed
}

func usageError(cmd *cobra.Command, format string, args ...any) error {
	text := fmt.Sprintf(format, args...)
	return exitError{fmt.Errorf("%s\nUsage: %s\nRun '%s --help' for examples", text, cmd.UseLine(), cmd.CommandPath()), exitUsage}
}

// group returns a command that holds others, and the flags that they share.
func group(name, short string, commands ...*cobra.Command) *cobra.Command {
	cmd := &cobra.Command{
		Use: name, Short: short, Args: cobra.ArbitraryArgs, SuggestionsMinimumDistance: 2,
		// Left to itself, cobra answers a misspelt command with help and success.
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return cmd.Help()
			}
			var names []string
			for _, sub := range cmd.Commands() {
				names = append(names, sub.Name())
			}
			if near := cmd.SuggestionsFor(args[0]); len(near) > 0 {
				names = near
			}
			return exitError{fmt.Errorf("%s has no command %q: try %s", cmd.CommandPath(), args[0], strings.Join(names, ", ")), exitUsage}
		},
	}
	flags := cmd.PersistentFlags()
	flags.String("url", "", "the provider's issuer `URL` (default $"+envURL+", or from the settings)")
	flags.String("token", "", "an admin `token`, or - for standard input (default $"+envToken+", or from the settings)")
	flags.StringP("config", "c", "tenure.yaml", "the settings `file` to take the URL and the token from")
	flags.Bool("json", false, "print JSON")
	cobra.CheckErr(cmd.MarkPersistentFlagFilename("config", "yaml", "yml", "json"))
	cmd.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error { return usageError(cmd, "%v", err) })
	cmd.AddCommand(commands...)
	return cmd
}

// A command does one thing.
type command struct {
	// use names the arguments, with optional ones in brackets. It decides how
	// many are taken, and how they are completed.
	use     string
	short   string
	long    string
	example string
	flags   func(*pflag.FlagSet)
	run     func(*call) error
}

func (c command) build() *cobra.Command {
	words := strings.Fields(c.use)[1:]
	cmd := &cobra.Command{
		Use: c.use, Short: c.short, Example: "  " + strings.ReplaceAll(c.example, "\n", "\n  "),
		Args:              func(cmd *cobra.Command, args []string) error { return checkArgs(cmd, words, args) },
		RunE:              func(cmd *cobra.Command, args []string) error { return c.run(newCall(cmd, args)) },
		ValidArgsFunction: completeArgs(words),
	}
	if c.long != "" {
		cmd.Long = c.short + ".\n\n" + c.long
	}
	if cmd.Name() == "list" {
		cmd.Aliases = []string{"ls"}
	}
	if c.flags != nil {
		c.flags(cmd.Flags())
	}
	completeFlags(cmd)
	return cmd
}

// checkArgs refuses what is empty: a script's unset variable must not widen a revocation.
func checkArgs(cmd *cobra.Command, words, args []string) (err error) {
	switch {
	case len(args) > len(words):
		return usageError(cmd, "too many arguments")
	case len(args) < len(words) && !strings.HasPrefix(words[len(args)], "["):
		return usageError(cmd, "%s is missing", words[len(args)])
	case slices.Contains(args, ""):
		return usageError(cmd, "%s is empty", strings.Trim(words[slices.Index(args, "")], "[]"))
	}
	cmd.Flags().Visit(func(f *pflag.Flag) {
		if _, clearable := f.Annotations[fieldAnnotation]; f.Value.String() == "" && !clearable {
			err = usageError(cmd, "--%s is empty", f.Name)
		}
	})
	return err
}

// change returns a command that sends one request without a body. The arguments
// fill the %s in its path and in the message that it ends with.
func change(use, short, example, method, route, message string) *cobra.Command {
	return command{use: use, short: short, example: example, run: func(c *call) error {
		return c.change(method, path(route, c.args...), nil, message, c.args...)
	}}.build()
}

// toggles returns the commands that disable and enable a kind of entry.
func toggles(kind, sample, effect string) []*cobra.Command {
	word, route := strings.ToUpper(kind), "/"+kind+"s/%s"
	return []*cobra.Command{
		change("disable "+word, "Disable a "+kind+", which ends "+effect, "tenure "+kind+"s disable "+sample,
			http.MethodPost, route+"/disable", "Disabled the "+kind+" %s."),
		change("enable "+word, "Enable a "+kind+", which revives no token", "tenure "+kind+"s enable "+sample,
			http.MethodPost, route+"/enable", "Enabled the "+kind+" %s."),
	}
}
