package api

import (
	"github.com/tenure-oidc/tenure/grants"
	"github.com/tenure-oidc/tenure/internal/config/duration"
	"github.com/tenure-oidc/tenure/internal/identity/mfa"
	"github.com/tenure-oidc/tenure/tokens/revocation"
)

// The bodies of requests have names, so that a test can hold openapi.yaml to them.

type answerBody struct {
	Note string `json:"note"`
}

type termsBody struct {
	NotBefore  instant      `json:"not_before"`
	ExpiresAt  instant      `json:"expires_at"`
	UsageRules grants.Rules `json:"usage_rules"`
}

type lookupBody struct {
	Token string `json:"token"`
}

type revokeTokenBody struct {
	Token      string `json:"token"`
	SessionKey string `json:"session_key"`
	ID         string `json:"id"`
	Recursive  bool   `json:"recursive"`
}

type eventBody struct {
	revocation.Selectors
	ExpiresAt    instant `json:"expires_at"`
	IssuedBefore instant `json:"issued_before"`
	DryRun       bool    `json:"dry_run"`
}

type passwordBody struct {
	Password string `json:"password"`
}

type linkBody struct {
	Purpose mfa.Purpose `json:"purpose"`
}

type identityBody struct {
	Subject string `json:"subject"`
}

type credentialBody struct {
	Name      string   `json:"name"`
	Project   string   `json:"project"`
	Roles     []string `json:"roles"`
	ExpiresAt instant  `json:"expires_at"`
}

type rotationBody struct {
	Overlap duration.Duration `json:"overlap"`
}
