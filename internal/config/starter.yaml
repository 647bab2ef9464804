# Tenure's settings. Run `tenure check` after a change. Any value can be
# ${NAME}, an environment variable. The reference is docs/reference/settings.md.

issuer: http://localhost:9400   # the public address; https unless it is loopback
listen: 127.0.0.1:9400
database: tenure.db             # keeps the data, beside this file; several nodes need redis instead
secret: {{.Secret}}

admin:
  token: {{.AdminToken}}
  groups: [admins]              # members may use the console

users:
  - id: admin
    name: Administrator
    # The admin can change this password. If they forget it, put a new hash here, from `tenure hash-password`.
    initial_password_hash: "{{.PasswordHash}}"
    groups: [admins]

clients:
  - id: app
    name: My app
    secret: {{.ClientSecret}}
    redirect_uris: [http://127.0.0.1:9401/callback]
    access_expiry: {after: 90d}   # access lapses when unused for this long
