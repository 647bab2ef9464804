package op

import (
	"context"
	"net/http"
)

// feed serves the revocation events. A long poll waits in the reply, so it holds up nothing.
func (p *Provider) feed(_ context.Context, r *request) (http.Handler, error) {
	if r.client.Public() || !r.client.ResourceServer {
		return nil, refuse("unauthorized_client", "only a client with resource_server: true may read the feed").withStatus(http.StatusForbidden)
	}
	return p.core.Feed.Handler(), nil
}
