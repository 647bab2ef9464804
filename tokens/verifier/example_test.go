package verifier_test

import (
	"context"
	"fmt"
	"log"
	"net/http"
	"os"

	"github.com/labstack/echo/v4"

	"github.com/tenure-oidc/tenure/tokens/verifier"
)

func Example() {
	v, err := verifier.New(context.Background(), verifier.Config{
		Issuer:       "https://login.example.com",
		Audience:     "https://api.example.com",
		ClientID:     "api",
		ClientSecret: os.Getenv("API_SECRET"),
	})
	if err != nil {
		log.Fatal(err)
	}
	http.Handle("GET /notes", v.Require("notes.read")(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprintln(w, "notes of", verifier.TokenFrom(r.Context()).Subject)
	})))
}

func Example_echo() {
	v, err := verifier.New(context.Background(), verifier.Config{
		Issuer:       "https://login.example.com",
		Audience:     "https://api.example.com",
		ClientID:     "api",
		ClientSecret: os.Getenv("API_SECRET"),
	})
	if err != nil {
		log.Fatal(err)
	}
	e := echo.New()
	e.GET("/notes", func(c echo.Context) error {
		return c.String(http.StatusOK, "notes of "+verifier.TokenFrom(c.Request().Context()).Subject)
	}, echo.WrapMiddleware(v.Require("notes.read")))
	log.Fatal(e.Start("127.0.0.1:8080"))
}
