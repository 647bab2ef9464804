package main

import (
	"context"
	"crypto/rand"
	"fmt"
	"log/slog"
	"net/http"
	"time"

	goredis "github.com/redis/go-redis/v9"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/keys"
	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/redis"
)

// serveFloor answers like a provider but decides nothing. A request costs one
// Redis call, and a token response one signature, by Tenure's own signer.
func serveFloor(ctx context.Context, addr, redisAddr, alg string) error {
	ring, err := floorKeys(ctx)
	if err != nil {
		return err
	}
	db := goredis.NewClient(&goredis.Options{Addr: redisAddr})
	mux := http.NewServeMux()
	handle := func(path string, answer func(http.ResponseWriter, *http.Request) error) {
		mux.HandleFunc(path, func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Content-Type", "application/json")
			err := db.Incr(r.Context(), "requests").Err()
			if err == nil {
				err = answer(w, r)
			}
			if err != nil {
				http.Error(w, err.Error(), http.StatusInternalServerError)
			}
		})
	}
	constant := func(path, body string) {
		handle(path, func(w http.ResponseWriter, _ *http.Request) error {
			_, err := w.Write([]byte(body))
			return err
		})
	}
	constant("/.well-known/openid-configuration", fmt.Sprintf(`{"authorization_endpoint":"%[1]s/authorize","token_endpoint":"%[1]s/token",`+
		`"introspection_endpoint":"%[1]s/introspect","userinfo_endpoint":"%[1]s/userinfo"}`, "http://"+addr))
	constant("/introspect", `{"active":true}`)
	constant("/userinfo", `{"sub":"user0","email":"user0@example.com"}`)
	handle("/authorize", func(w http.ResponseWriter, r *http.Request) error {
		http.Redirect(w, r, callback+"?code="+rand.Text(), http.StatusSeeOther)
		return nil
	})
	handle("/token", func(w http.ResponseWriter, _ *http.Request) error {
		idToken, err := ring.Sign(alg, "JWT", map[string]string{"iss": addr, "sub": "user0", "aud": clientID}, time.Now())
		if err == nil {
			_, err = fmt.Fprintf(w, `{"access_token":%q,"refresh_token":%q,"id_token":%q}`, rand.Text(), rand.Text(), idToken)
		}
		return err
	})
	server := &http.Server{Addr: addr, Handler: mux, ReadHeaderTimeout: time.Minute}
	context.AfterFunc(ctx, func() { _ = server.Close() })
	return server.ListenAndServe()
}

func floorKeys(ctx context.Context) (*keys.Ring, error) {
	cfg, _, err := config.Parse([]byte("{issuer: 'http://127.0.0.1', secret: " + clientSecret + "}"))
	if err != nil {
		return nil, err
	}
	backend, err := redis.Open(ctx, config.Embedded)
	if err != nil {
		return nil, err
	}
	return keys.Open(ctx, store.New(backend), cfg, time.Now, slog.Default())
}
