package action

// The actions of refusals. A refused sign-in is a Login that failed.
const (
	AuthorizationRefused Action = "deny/authorization"
	TokenRefused         Action = "deny/token"
	RequestRefused       Action = "deny/request"
)
