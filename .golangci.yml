version: "2"

run:
  timeout: 10m

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/tenure-oidc/tenure]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - durationcheck
    - errname
    - errorlint
    - gocritic
    - gosec
    - intrange
    - misspell
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usestdlibvars
    - wastedassign
  exclusions:
    presets: [std-error-handling]
    rules:
      # Tests hold made-up secrets, seed their randomness and start programs.
      - path: _test\.go$|^test/|^internal/testkit/
        linters: [gosec]
  settings:
    nolintlint:
      require-explanation: true
      require-specific: true
    depguard:
      # A test in cmd/tenure holds the order of the project's own packages.
      rules:
        redis:
          files: ["!$test", "!**/cmd/**", "!**/internal/app/open.go", "!**/redis/**", "!**/test/**", "!**/internal/testkit/**"]
          deny:
            - {pkg: github.com/tenure-oidc/tenure/redis, desc: only the command and app.Open choose the backend}
            - {pkg: github.com/redis/go-redis, desc: only package redis knows Redis}
        bbolt:
          files: ["!**/internal/store/filedb/**"]
          deny:
            - {pkg: go.etcd.io/bbolt, desc: only package filedb knows bbolt}
        echo:
          files: ["!$test", "**/op/**", "**/sessionmgr/**", "**/grants/**", "**/accessexpiry/**", "**/tokens/**"]
          deny:
            - {pkg: github.com/labstack/echo, desc: only package web hosts Echo}
