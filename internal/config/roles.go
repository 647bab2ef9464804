package config

// A Role says what an admin token, or a member of a group, may do in the admin API and the console.
type Role string

// The roles. Each may do all that the one before it may.
const (
	RoleViewer   Role = "viewer"
	RoleHelpdesk Role = "helpdesk"
	RoleAdmin    Role = "admin"
)

// AllTokens returns admin.token, if it is set, and admin.tokens, each with its role filled in.
func (a Admin) AllTokens() (all []AdminToken) {
	for _, t := range append([]AdminToken{{Name: "admin", Token: a.Token}}, a.Tokens...) {
		switch {
		case t.Token == "":
			continue
		case t.ReadOnly:
			t.Role = RoleViewer
		case t.Role == "":
			t.Role = RoleAdmin
		}
		all = append(all, t)
	}
	return all
}

func (p place) role(t AdminToken) {
	p.oneOf(string(t.Role), string(RoleViewer), string(RoleHelpdesk), string(RoleAdmin))
	if t.ReadOnly && t.Role != "" && t.Role != RoleViewer {
		p.fail("contradicts read_only, which means the role viewer: remove one of them")
	}
}
