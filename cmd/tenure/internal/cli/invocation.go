package cli

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"
)

// An invocation is one run of a command.
type invocation struct {
	cmd    *cobra.Command
	args   []string
	in     *bufio.Reader
	out    io.Writer
	server *server // nil until the first request
}

func newInvocation(cmd *cobra.Command, args []string) *invocation {
	return &invocation{cmd: cmd, args: args, in: bufio.NewReader(cmd.InOrStdin()), out: cmd.OutOrStdout()}
}

// arg returns an optional argument, or "".
func (c *invocation) arg(i int) string {
	if i < len(c.args) {
		return c.args[i]
	}
	return ""
}

// flag returns a flag's value as text, or "" if the command has no such flag.
func (c *invocation) flag(name string) string {
	if f := c.cmd.Flag(name); f != nil {
		return f.Value.String()
	}
	return ""
}

func (c *invocation) on(name string) bool { return c.flag(name) == "true" }

func (c *invocation) usage(format string, args ...any) error {
	return usageError(c.cmd, format, args...)
}

// secret reads one line, which a terminal does not show.
func (c *invocation) secret(name string) (string, error) {
	if _, err := c.connect(); err != nil { // The admin token's line comes first.
		return "", err
	}
	return readSecret(c.cmd, c.in, name)
}

// ReadSecret asks for a secret without showing it or, if standard input is no
// terminal, reads its first line.
func ReadSecret(cmd *cobra.Command, name string) (string, error) {
	return readSecret(cmd, bufio.NewReader(cmd.InOrStdin()), name)
}

func readSecret(cmd *cobra.Command, in *bufio.Reader, name string) (string, error) {
	read := func() ([]byte, error) { return in.ReadBytes('\n') }
	if file, ok := cmd.InOrStdin().(*os.File); ok {
		fd := int(file.Fd())
		if state, err := term.GetState(fd); err == nil {
			defer term.Restore(fd, state) //nolint:errcheck // After an interrupt, this brings the echo back if anything can.
			cmd.PrintErrf("Enter the %s: ", name)
			defer cmd.PrintErrln()
			read = func() ([]byte, error) { return term.ReadPassword(fd) }
		}
	}
	data, err := interruptible(cmd.Context(), read)
	if err != nil && !errors.Is(err, io.EOF) {
		return "", fmt.Errorf("reading the %s: %w", name, err)
	}
	line := strings.TrimRight(strings.TrimPrefix(string(data), "\ufeff"), "\r\n")
	if line == "" {
		return "", usageError(cmd, "standard input holds no %s", name)
	}
	return line, nil
}

// interruptible gives up on a read when ctx ends, as it does on Ctrl-C.
func interruptible(ctx context.Context, read func() ([]byte, error)) ([]byte, error) {
	var data []byte
	done := make(chan error, 1)
	go func() {
		var err error
		data, err = read()
		done <- err
	}()
	select {
	case err := <-done:
		return data, err
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
}

// readFile reads a file, or standard input for "-".
func (c *invocation) readFile(name string) ([]byte, error) {
	if _, err := c.connect(); err != nil {
		return nil, err
	}
	if name == "-" {
		return interruptible(c.cmd.Context(), func() ([]byte, error) { return io.ReadAll(c.in) })
	}
	return os.ReadFile(name) //nolint:gosec // The admin names the file.
}
