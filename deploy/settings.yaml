# The settings for compose.yaml. Add users and clients here, or with the CLI.
issuer: http://127.0.0.1:9400
listen: 0.0.0.0:9400
redis: redis://redis:6379/0
secret: ${TENURE_SECRET}

admin:
  token: ${TENURE_ADMIN_TOKEN}
  groups: [admins]

log:
  format: json
