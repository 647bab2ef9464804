# A second provider, which plays the company sign-in that the first one trusts.
issuer: ${ISSUER}/demo/corp
redis: embedded
secret: ${SECRET}
audit: {log: "off"}
branding: {name: Acme corporate sign-in, color: "#b4480f"}

users:
  - id: carol
    password: ${PASSWORD}
    name: Carol Acme
    email: carol@acme.example
    groups: [engineering]

clients:
  - id: tenure
    name: Tenure demo
    secret: ${CLIENT_SECRET}
    skip_consent: true
    redirect_uris: ["${ISSUER}/upstream/corp/callback"]
