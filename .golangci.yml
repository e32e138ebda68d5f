version: "2"

run:
  timeout: 15m
  allow-parallel-runners: true

issues:
  max-issues-per-linter: 0
  max-same-issues: 0

formatters:
  enable: [gofmt]

linters:
  default: standard # errcheck, govet, ineffassign, staticcheck, unused
  enable:
    - bidichk
    - bodyclose
    - copyloopvar
    - depguard
    - durationcheck
    - errorlint
    - gocheckcompilerdirectives
    - gocritic
    - intrange
    - makezero
    - misspell
    - nilnesserr
    - nolintlint
    - nosprintfhostport
    - reassign
    - revive
    - unconvert
    - usestdlibvars
    - wastedassign

  exclusions:
    presets: [std-error-handling]
    rules:
      # Test helpers close the bodies that they return.
      - path: _test\.go$
        linters: [bodyclose]

  settings:
    errcheck:
      exclude-functions:
        - (github.com/jackc/pgx/v5.Tx).Rollback # deferred, it fails after every commit
    gocritic:
      disabled-checks: [ifElseChain, singleCaseSwitch]
      enabled-checks: [ruleguard]
      settings:
        ruleguard:
          failOn: all
          rules: ${base-path}/deploy/testing/lint/rules.go
    nolintlint:
      require-explanation: true
      require-specific: true
    revive:
      rules:
        - name: context-keys-type
        - name: dot-imports
        - name: error-naming
        - name: errorf
        - name: increment-decrement
        - name: indent-error-flow
        - name: package-comments
        - name: range
        - name: receiver-naming
        - name: time-equal
        - name: var-declaration
    staticcheck:
      # Error messages are for users, and may start with a name such as Postgres.
      checks: [all, -ST1000, -ST1003, -ST1005, -ST1020, -ST1021, -ST1022, -QF1001, -QF1008]

    # Imports point one way: cmd → api → projections → eventstore, and all may
    # use domain. In lax mode, an allowed prefix wins over a shorter denied one.
    depguard:
      rules:
        domain:
          list-mode: lax
          files: ["${base-path}/domain/**", "!$test"]
          allow: [github.com/keyledger/keyledger/domain, net/netip, net/url]
          deny:
            - { pkg: github.com/keyledger/keyledger, desc: domain uses no other package of ours }
            - { pkg: os, desc: &pure "domain has no I/O, clock or randomness: they come in as values" }
            - { pkg: net, desc: *pure }
            - { pkg: syscall, desc: *pure }
            - { pkg: io/fs, desc: *pure }
            - { pkg: io/ioutil, desc: *pure }
            - { pkg: log, desc: *pure }
            - { pkg: database/sql, desc: *pure }
            - { pkg: crypto/rand, desc: *pure }
            - { pkg: math/rand, desc: *pure }
            - { pkg: github.com/jackc, desc: *pure }
            - { pkg: github.com/nats-io, desc: *pure }
            - { pkg: github.com/ThreeDotsLabs, desc: *pure }
        eventstore:
          list-mode: lax
          files: ["${base-path}/eventstore/**", "!$test"]
          allow:
            - github.com/keyledger/keyledger/domain
            - github.com/keyledger/keyledger/eventstore
          deny:
            - { pkg: github.com/keyledger/keyledger, desc: eventstore uses only domain }
        projections:
          list-mode: lax
          files: ["${base-path}/projections/**", "!$test"]
          allow:
            - github.com/keyledger/keyledger/domain
            - github.com/keyledger/keyledger/eventstore
            - github.com/keyledger/keyledger/projections
          deny:
            - { pkg: github.com/keyledger/keyledger, desc: projections use only eventstore and domain }
        api:
          list-mode: lax
          files: ["${base-path}/api/**", "!$test"]
          deny:
            - { pkg: github.com/keyledger/keyledger/cmd, desc: "cmd wires api, never the reverse" }
            - { pkg: github.com/keyledger/keyledger/deploy, desc: only cmd starts servers }
        service:
          list-mode: lax
          files: ["${base-path}/api/node/service/**", "!$test"]
          allow:
            - github.com/keyledger/keyledger/api/internal/clientip
            - github.com/keyledger/keyledger/api/node/service
            - github.com/keyledger/keyledger/api/node/internal/delivery
            - github.com/keyledger/keyledger/api/node/internal/portalstore
            - github.com/keyledger/keyledger/api/node/internal/ratelimit
            - github.com/keyledger/keyledger/api/node/internal/signin
          deny:
            - { pkg: github.com/keyledger/keyledger/api, desc: "the APIs call the service, never the reverse" }
            - { pkg: github.com/jackc, desc: a use case holds no SQL }
            - { pkg: database/sql, desc: a use case holds no SQL }
            - { pkg: net/http, desc: a use case holds no HTTP }
        apis:
          list-mode: lax
          files: ["${base-path}/api/internal/dialects/**", "${base-path}/api/internal/console/**", "${base-path}/api/native/**", "!$test"]
          allow:
            - github.com/keyledger/keyledger/api/internal/clientip
            - github.com/keyledger/keyledger/api/internal/rest
            - github.com/keyledger/keyledger/api/node/service
            - github.com/keyledger/keyledger/domain
          deny:
            - { pkg: github.com/keyledger/keyledger, desc: "an API or a page uses only api/node/service, api/internal/rest and domain" }
            - { pkg: github.com/jackc, desc: an API or a page holds no SQL }
            - { pkg: database/sql, desc: an API or a page holds no SQL }
        client:
          list-mode: lax
          files: ["${base-path}/api/client/**", "${base-path}/api/internal/clientip/**", "!$test"]
          allow: [github.com/keyledger/keyledger/api/client, github.com/keyledger/keyledger/api/internal/clientip]
          deny:
            - { pkg: github.com/keyledger/keyledger, desc: the client imports nothing of the server }
        embedded:
          list-mode: lax
          files: ["${base-path}/deploy/embedded/**", "!$test"]
          deny:
            - { pkg: github.com/keyledger/keyledger, desc: embedded uses no other package of ours }
        helpers:
          list-mode: lax
          files: ["${base-path}/eventstore/background/**", "${base-path}/eventstore/postgres/**", "!$test"]
          deny:
            - { pkg: github.com/keyledger/keyledger/eventstore, desc: these helpers know nothing of the logs }
        product:
          list-mode: lax
          files: ["$all", "!$test", "!${base-path}/deploy/testing/**"]
          deny:
            - { pkg: github.com/keyledger/keyledger/deploy/testing, desc: only tests use the test support }
