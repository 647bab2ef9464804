// Package console serves the admin console. It calls the same service as the
// admin API, on behalf of a signed-in member of admin.groups.
//
// It reaches the provider through admin.Service, and the browser through page.Kit.
package console
