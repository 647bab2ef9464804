// Package demo is `tenure demo`: a provider, an upstream, two apps and an API
// on one loopback port, with a guided tour.
//
//	/               the tour
//	/demo/wiki      an app, whose groups can come from the upstream
//	/demo/payroll   an app whose access lapses within a minute
//	/demo/api       a resource server behind tokens/verifier
//	/demo/corp      the upstream, a second Tenure
//
// Every other path is the provider's. The apps and the API talk to it over
// HTTP, as any client does. Only xray.go and seed.go reach inside.
//
// It starts ordinary nodes through package app, and nothing but the command imports it.
package demo
