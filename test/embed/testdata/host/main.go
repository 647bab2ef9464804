// Command host embeds the provider, and is also its relying party and its browser.
package main

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/cookiejar"
	"net/http/httptest"
	"net/url"
	"strings"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/net/html"
	"golang.org/x/oauth2"

	"github.com/tenure-oidc/tenure"
	"github.com/tenure-oidc/tenure/sessionmgr"
)

const settings = `
issuer: %s/id
redis: embedded
secret: a-master-secret-of-32-bytes-or-more
users: [{id: diana, password: correct horse battery}]
clients:
  - {id: wiki, secret: a-client-secret-of-32-bytes-or-more, skip_consent: true, redirect_uris: ["%[1]s/callback"]}
`

func main() {
	mux := http.NewServeMux()
	server := httptest.NewServer(mux)
	defer server.Close()
	ctx, stop := context.WithCancel(context.Background())
	defer stop()

	quiet := tenure.Options{Log: slog.New(slog.DiscardHandler), AuditLog: io.Discard}
	provider := must(tenure.Open(ctx, fmt.Appendf(nil, settings, server.URL), quiet))
	go provider.Run(ctx)
	mux.Handle("/id/", provider.Handler())

	discovered := must(oidc.NewProvider(ctx, server.URL+"/id"))
	wiki := oauth2.Config{
		ClientID: "wiki", ClientSecret: "a-client-secret-of-32-bytes-or-more", RedirectURL: server.URL + "/callback",
		Endpoint: discovered.Endpoint(), Scopes: []string{oidc.ScopeOpenID},
	}
	redeem := func(landed *http.Response) (*oauth2.Token, string) {
		token := must(wiki.Exchange(ctx, landed.Request.URL.Query().Get("code")))
		verifier := discovered.Verifier(&oidc.Config{ClientID: "wiki"})
		return token, must(verifier.Verify(ctx, token.Extra("id_token").(string))).Subject
	}

	browser := &http.Client{Jar: must(cookiejar.New(nil))}
	action, form := firstForm(must(browser.Get(wiki.AuthCodeURL("first"))))
	form.Set("username", "diana")
	form.Set("password", "correct horse battery")
	_, subject := redeem(must(browser.PostForm(action, form)))
	fmt.Println("signed in as", subject)

	token, subject := redeem(must(browser.Get(wiki.AuthCodeURL("second", oauth2.SetAuthURLParam("prompt", "none")))))
	fmt.Println("renewed as", subject)

	key := sessionmgr.Key{User: "diana", Client: "wiki"}
	fmt.Println("grants:", len(must(provider.Sessions().Grants(ctx, key))))
	userinfo := func() string {
		if _, err := discovered.UserInfo(ctx, oauth2.StaticTokenSource(token)); err != nil {
			status, _, _ := strings.Cut(err.Error(), ":")
			return status
		}
		return "ok"
	}
	fmt.Println("userinfo before the revocation:", userinfo())
	must(0, provider.Sessions().RevokeClientSession(ctx, key))
	fmt.Println("userinfo after it:", userinfo())
}

func firstForm(page *http.Response) (action string, fields url.Values) {
	defer page.Body.Close()
	fields = url.Values{}
	for node := range must(html.Parse(page.Body)).Descendants() {
		attributes := map[string]string{}
		for _, a := range node.Attr {
			attributes[a.Key] = a.Val
		}
		switch {
		case node.Data == "form" && action != "":
			return action, fields
		case node.Data == "form":
			action = must(page.Request.URL.Parse(attributes["action"])).String()
		case node.Data == "input":
			fields.Set(attributes["name"], attributes["value"])
		}
	}
	return action, fields
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}
