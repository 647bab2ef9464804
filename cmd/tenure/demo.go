package main

import (
	"github.com/spf13/cobra"

	"github.com/tenure-oidc/tenure/internal/app"
	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/demo"
	"github.com/tenure-oidc/tenure/redis"
)

func demoCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Try the provider, with sample users, apps and a guided tour",
		Long: `Run a provider with sample users, two sample apps, an API and an upstream login,
all on one loopback port. It needs no settings and no Redis, and saves nothing.`,
		Example: `  tenure demo
  tenure demo --listen localhost:9400   browsers allow passkeys only under a host name`,
		Args: cobra.NoArgs,
	}
	listen := cmd.Flags().String("listen", demo.DefaultListen, "a loopback `address`; port 0 picks a free port")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		store, err := redis.Open(cmd.Context(), config.Embedded)
		if err != nil {
			return err
		}
		defer store.Close()
		upstreamStore, err := redis.Open(cmd.Context(), config.Embedded)
		if err != nil {
			return err
		}
		defer upstreamStore.Close()
		return demo.Run(cmd.Context(), demo.Options{
			Listen: *listen, Store: store, UpstreamStore: upstreamStore, Out: cmd.OutOrStdout(),
			Log: app.NewLogger(cmd.ErrOrStderr(), config.Log{Level: "warn"}),
		})
	}
	return cmd
}
