version: "3"

tasks:
  default:
    cmd: "{{.TASK_EXE}} --list"
    silent: true

  run:
    desc: Start the demo
    cmd: go run ./cmd/tenure demo {{.CLI_ARGS}}

  test:
    desc: Run the tests; those that lack a tool skip and say so
    cmd: go test {{.CLI_ARGS}} ./...

  quick:
    desc: Run the tests that need no build, browser or Redis group
    cmd: go test -short {{.CLI_ARGS}} ./...

  promises:
    desc: Check that the released commits' programs and data still work
    cmd: go test -count=1 {{.CLI_ARGS}} ./test/released ./test/compat

  lint:
    desc: Run the linters, installing those that are missing
    cmds:
      - .ci/install linters golangci-lint
      - .ci/lint

  bench:
    desc: Measure Tenure, a peer and a do-nothing floor on a real Redis
    cmd: go run ./test/bench {{.CLI_ARGS}}

  dist:
    desc: Build release archives into dist/ (task dist -- linux/amd64 for one)
    cmd: .ci/dist {{.CLI_ARGS}}

  ci:
    desc: Do all that CI does, on Debian
    cmd: .ci/run
