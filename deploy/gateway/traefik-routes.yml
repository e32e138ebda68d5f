# Keyledger in front of your API, for Traefik's file provider. Fill in the two
# addresses and your web app's origin, and run Traefik with KEYLEDGER_ROOT_KEY
# set to a root key. The root key needs only keys:verify. Traefik's own API and
# dashboard show it: keep them private.
#
#   traefik --entrypoints.web.address=:8000 --providers.file.filename=traefik-routes.yml

http:
  routers:
    api:
      rule: PathPrefix(`/`)
      middlewares: [keyledger-any-key, keyledger]
      service: api
    reports:
      rule: PathPrefix(`/reports`)
      middlewares: [keyledger-reports, keyledger]
      service: api
    # A browser's CORS preflight has no key, so Traefik answers it.
    preflight:
      rule: Method(`OPTIONS`) && HeaderRegexp(`Access-Control-Request-Method`, `.`)
      priority: 10000
      middlewares: [preflight]
      service: noop@internal

  middlewares:
    preflight:
      headers:
        accessControlAllowOriginList: [https://app.example.com]
        accessControlAllowMethods: [GET, POST, PUT, PATCH, DELETE]
        accessControlAllowHeaders: [Authorization, X-Api-Key, Content-Type]

    # What each route requires of a key. Always follow one of these with keyledger,
    # which takes the root key out again.
    keyledger-any-key:
      headers:
        customRequestHeaders:
          Keyledger-Root-Key: '{{ env "KEYLEDGER_ROOT_KEY" }}; ip=X-Forwarded-For'
    keyledger-reports:
      headers:
        customRequestHeaders:
          Keyledger-Root-Key: '{{ env "KEYLEDGER_ROOT_KEY" }}; ip=X-Forwarded-For; permissions=reports:read; cost=5'

    keyledger:
      forwardAuth:
        address: http://127.0.0.1:8080/v1/gateway
        authRequestHeaders: [Authorization, X-Api-Key, Origin, Keyledger-Root-Key]
        # Removes every header of the request that matches, the root key too,
        # and then copies in those of the answer.
        authResponseHeadersRegex: '(?i)^Keyledger'

  services:
    api:
      loadBalancer:
        servers:
          - url: http://127.0.0.1:3000
