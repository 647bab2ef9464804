package main

import (
	"context"
	"fmt"
	"log/slog"
	"strconv"
	"strings"

	goredis "github.com/redis/go-redis/v9"
	"golang.org/x/sync/errgroup"

	"github.com/tenure-oidc/tenure/grants"
	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/core"
	"github.com/tenure-oidc/tenure/redis"
	"github.com/tenure-oidc/tenure/sessionmgr"
	"github.com/tenure-oidc/tenure/tokens"
)

// A filler is a node without HTTP, which fills a store by the provider's own code.
type filler struct {
	core     *core.Core
	sessions *sessionmgr.Manager
	redis    *goredis.Client
	browsers []sessionmgr.Browser
}

func newFiller(ctx context.Context, settings []byte, redisAddr string, people int) (*filler, error) {
	cfg, _, err := config.Parse(settings)
	if err != nil {
		return nil, err
	}
	cfg.Audit.History = 0 // It is bounded, so it is no cost per user.
	backend, err := redis.Open(ctx, cfg.Redis)
	if err != nil {
		return nil, err
	}
	c, sessions, err := core.Open(ctx, cfg, backend, core.Options{Log: slog.New(slog.DiscardHandler)}, sessionmgr.New)
	if err != nil {
		return nil, err
	}
	f := &filler{c, sessions, goredis.NewClient(&goredis.Options{Addr: redisAddr}), make([]sessionmgr.Browser, people)}
	return f, c.File.Declare(ctx)
}

func person(i int) string { return fmt.Sprintf("person%06d", i) }

// each runs fn n times, and returns the bytes of Redis memory that one run added.
func (f *filler) each(ctx context.Context, n int, fn func(i int) error) (float64, error) {
	before, err := f.memory(ctx)
	if err != nil {
		return 0, err
	}
	const workers = 64
	var group errgroup.Group
	for worker := range workers {
		group.Go(func() (err error) {
			for i := worker; i < n && err == nil; i += workers {
				err = fn(i)
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return 0, err
	}
	after, err := f.memory(ctx)
	return (after - before) / float64(n), err
}

func (f *filler) memory(ctx context.Context) (float64, error) {
	info, err := f.redis.InfoMap(ctx, "memory").Result()
	if err != nil {
		return 0, err
	}
	return strconv.ParseFloat(strings.TrimSpace(info["Memory"]["used_memory"]), 64)
}

func (f *filler) createAccount(ctx context.Context, i int, passwordHash string) error {
	_, err := f.core.People.CreateUser(ctx, config.User{
		ID: person(i), Name: "Person " + strconv.Itoa(i), Email: person(i) + "@example.com", PasswordHash: passwordHash,
	})
	return err
}

// signIn gives a person a login, consent, a grant and a refresh token at the intranet.
func (f *filler) signIn(ctx context.Context, i int) (err error) {
	f.browsers[i], err = f.sessions.SignIn(ctx, sessionmgr.Login{
		User: person(i), Methods: []string{"pwd"}, Device: "Firefox on Linux", Address: "203.0.113.100",
	})
	if err != nil {
		return err
	}
	_, err = f.addGrant(ctx, f.browsers[i], "intranet", &sessionmgr.Decision{})
	return err
}

// addGrant makes a grant with one refresh chain.
func (f *filler) addGrant(ctx context.Context, browser sessionmgr.Browser, client string, consent *sessionmgr.Decision) (*sessionmgr.Minted, error) {
	authorized, err := f.sessions.AddGrant(ctx, sessionmgr.Authorization{
		Browser: browser, Client: client, RedirectURI: callback, Decision: consent,
		Permissions: grants.Permissions{Scope: []string{"openid", "email"}},
	})
	if err != nil {
		return nil, err
	}
	return f.sessions.Redeem(ctx, sessionmgr.Redemption{
		Client: client, Type: tokens.AuthorizationCode, Token: authorized.Code, RedirectURI: callback,
	})
}
