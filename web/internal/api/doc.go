// Package api serves the admin API, which openapi.yaml describes.
//
// It reaches the provider only through admin.Service.
package api
