// Command probe is compiled inside a released commit, to reach what its binary does not show.
//
//	probe settings                                   lists the settings
//	probe routes FILE                                lists the routes of a node with these settings
//	probe verify LISTEN NODE ISSUER SECRET AUDIENCE  serves an API behind the verifier
package main

import (
	"context"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"os"
	"reflect"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/tenure-oidc/tenure/internal/app"
	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/op"
	"github.com/tenure-oidc/tenure/redis"
	"github.com/tenure-oidc/tenure/test/released/settings"
	"github.com/tenure-oidc/tenure/tokens/verifier"
)

func main() {
	switch args := os.Args[2:]; os.Args[1] {
	case "settings":
		fmt.Println(strings.Join(settings.List(), "\n"))
	case "routes":
		listRoutes(args[0])
	case "verify":
		verify(args[0], args[1], args[2], args[3], args[4])
	}
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func listRoutes(file string) {
	cfg, _, err := config.Load(file)
	check(err)
	backend, err := redis.Open(context.Background(), config.Embedded)
	check(err)
	node, err := app.New(context.Background(), cfg, backend, app.Options{AuditLog: io.Discard})
	check(err)
	findRouters(reflect.ValueOf(node), map[uintptr]bool{})
}

// findRouters searches a node's fields, which no release exports.
func findRouters(v reflect.Value, seen map[uintptr]bool) {
	switch v.Kind() {
	case reflect.Interface:
		findRouters(v.Elem(), seen)
	case reflect.Struct:
		for i := range v.NumField() {
			findRouters(v.Field(i), seen)
		}
	case reflect.Pointer:
		if v.IsNil() || seen[v.Pointer()] {
			return
		}
		seen[v.Pointer()] = true
		switch router := reflect.NewAt(v.Type().Elem(), v.UnsafePointer()).Interface().(type) {
		case *echo.Echo:
			for _, route := range router.Routes() {
				fmt.Println(route.Method, route.Path)
			}
		case *op.Provider:
			for _, path := range router.Paths() {
				fmt.Println("ANY", path)
			}
		default:
			findRouters(v.Elem(), seen)
		}
	}
}

func verify(listen, node, issuer, secret, audience string) {
	toNode := &http.Transport{DialContext: func(ctx context.Context, network, _ string) (net.Conn, error) {
		return new(net.Dialer).DialContext(ctx, network, node)
	}}
	v, err := verifier.New(context.Background(), verifier.Config{
		Issuer: issuer, Audience: audience, ClientID: "api", ClientSecret: secret, HTTPClient: &http.Client{Transport: toNode},
	})
	check(err)
	check(http.ListenAndServe(listen, v.Require()(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))))
}
