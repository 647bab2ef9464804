// Package federation tests upstream logins against a second Tenure and the npm
// package oidc-provider, and SCIM against scim2-tester. Run ./install first.
package federation
