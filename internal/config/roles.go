package config

// A Role says what an admin token, or a member of a group, may do in the admin API and the console.
type Role string

// The roles. Each may do all that the one before it may.
const (
	RoleViewer   Role = "viewer"
	RoleHelpdesk Role = "helpdesk"
	RoleAdmin    Role = "admin"
)
