package cli

import (
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tenure-oidc/tenure/internal/store"
)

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
	if errors.Is(err, store.ErrUnavailable) {
		return exitUnavailable
	}
	return exitFailed
}

func usageError(cmd *cobra.Command, format string, args ...any) error {
	text := fmt.Sprintf(format, args...)
	return exitError{fmt.Errorf("%s\nUsage: %s\nRun '%s --help' for examples", text, cmd.UseLine(), cmd.CommandPath()), exitUsage}
}

// ExplainUsage makes each mistake in calling cmd, or a command below it, a usage error.
func ExplainUsage(cmd *cobra.Command) {
	cmd.SetFlagErrorFunc(asUsageError)
	if cmd.HasSubCommands() {
		// Left to itself, cobra answers a misspelt command with help and success.
		cmd.Args, cmd.RunE, cmd.SuggestionsMinimumDistance = cobra.ArbitraryArgs, helpOrSuggest, 2
	} else if check := cmd.Args; check != nil {
		cmd.Args = func(cmd *cobra.Command, args []string) error { return asUsageError(cmd, check(cmd, args)) }
	}
	for _, sub := range cmd.Commands() {
		ExplainUsage(sub)
	}
}

func asUsageError(cmd *cobra.Command, err error) error {
	if err == nil {
		return nil
	}
	return usageError(cmd, "%v", err)
}

func helpOrSuggest(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return cmd.Help()
	}
	names := cmd.SuggestionsFor(args[0])
	if len(names) == 0 {
		for _, sub := range cmd.Commands() {
			names = append(names, sub.Name())
		}
	}
	return exitError{fmt.Errorf("%s has no command %q: try %s", cmd.CommandPath(), args[0], strings.Join(names, ", ")), exitUsage}
}
