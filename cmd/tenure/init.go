package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tenure-oidc/tenure/cmd/tenure/internal/cli"
	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/identity/password"
)

func initCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "init",
		Short:   "Write starter settings with fresh secrets",
		Example: "  tenure init && tenure serve",
		Args:    cobra.NoArgs,
	}
	file := configFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		adminPassword, err := config.WriteStarter(cmd.Context(), *file)
		if err != nil {
			return err
		}
		fmt.Fprintf(cmd.OutOrStdout(), `Wrote %[1]s. It holds secrets, so keep it out of version control.

  Start     tenure serve --config %[1]s
  Console   http://localhost:9400/admin
  User      admin
  Password  %[2]s   (shown only now; change it at /account/security)
`, *file, adminPassword)
		return nil
	}
	return cmd
}

func hashPasswordCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "hash-password",
		Short:   "Hash a password for password_hash in the settings",
		Long:    "Read a password from the terminal or standard input, and print its argon2id hash.",
		Example: "  tenure hash-password\n  tenure hash-password < password.txt",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			plain, err := cli.ReadSecret(cmd, "password")
			if err != nil {
				return err
			}
			if err := password.Acceptable(plain); err != nil {
				return err
			}
			hash, err := password.NewHasher().Hash(cmd.Context(), plain)
			if err == nil {
				fmt.Fprintln(cmd.OutOrStdout(), hash)
			}
			return err
		},
	}
}
