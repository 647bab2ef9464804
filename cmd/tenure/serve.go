package main

import (
	"fmt"
	"net"

	"github.com/spf13/cobra"

	"github.com/tenure-oidc/tenure/internal/app"
	"github.com/tenure-oidc/tenure/internal/config"
)

func serveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Run the provider",
		Long: `Run the provider until it is interrupted, then finish the requests under way.
The operational log goes to standard error, and audit events to standard output.`,
		Example: "  tenure serve --config /etc/tenure/tenure.yaml",
		Args:    cobra.NoArgs,
	}
	file := configFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error { return serve(cmd, *file) }
	return cmd
}

func serve(cmd *cobra.Command, file string) error {
	ctx := cmd.Context()
	cfg, warnings, err := config.Load(file)
	if err != nil {
		return err
	}
	log := app.NewLogger(cmd.ErrOrStderr(), cfg.Log)
	for _, warning := range warnings {
		log.Warn(warning.String(), "file", file)
	}
	// Listening comes first: a node that cannot serve must not change the store.
	listener, err := net.Listen("tcp", cfg.Listen)
	if err != nil {
		return fmt.Errorf("%w: free the address, or change the setting listen", err)
	}
	defer listener.Close()
	node, err := app.Open(ctx, cfg, app.Options{Log: log})
	if err != nil {
		return err
	}
	defer node.Close()
	return node.Serve(ctx, listener)
}
