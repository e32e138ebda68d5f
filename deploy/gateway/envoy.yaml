# Keyledger in front of your API. Fill in the three addresses, your web app's
# origin and the root key, and make this file readable by Envoy only. The root
# key needs only keys:verify. Envoy's admin interface shows it: keep that private.
#
#   envoy -c envoy.yaml
#
# This file follows Envoy's documentation, but it has not been run.

static_resources:
  listeners:
    - address:
        socket_address: {address: 0.0.0.0, port_value: 8000}
      filter_chains:
        - filters:
            - name: envoy.filters.network.http_connection_manager
              typed_config:
                "@type": type.googleapis.com/envoy.extensions.filters.network.http_connection_manager.v3.HttpConnectionManager
                stat_prefix: api
                upgrade_configs:
                  - upgrade_type: websocket

                # Without these, /x/../reports or //reports would miss the route /reports.
                normalize_path: true
                merge_slashes: true
                path_with_escaped_slashes_action: REJECT_REQUEST
                # Some servers read Keyledger_Owner_Id as Keyledger-Owner-Id.
                common_http_protocol_options:
                  headers_with_underscores_action: DROP_HEADER

                http_filters:
                  - name: drop-forged-headers
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.header_mutation.v3.HeaderMutation
                      mutations:
                        request_mutations:
                          - remove: keyledger-key-id
                          - remove: keyledger-owner-id
                          - remove: keyledger-root-key
                          - remove: keyledger-code
                          - remove: keyledger-stale

                  # There is one filter for each set of requirements. Each route
                  # turns off the filters that are not its own.
                  - name: keyledger-any-key
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.ext_authz.v3.ExtAuthz
                      transport_api_version: V3
                      status_on_error: {code: ServiceUnavailable}
                      allowed_headers: &headers_for_keyledger
                        patterns: [{exact: authorization}, {exact: x-api-key}, {exact: origin}]
                      http_service:
                        server_uri: &keyledger_uri
                          {uri: "http://keyledger", cluster: keyledger, timeout: 10s}
                        path_prefix: /v1/gateway
                        authorization_request:
                          headers_to_add:
                            - key: Keyledger-Root-Key
                              value: "YOUR_ROOT_KEY; ip=%DOWNSTREAM_DIRECT_REMOTE_ADDRESS%"
                        authorization_response: &headers_from_keyledger
                          allowed_upstream_headers:
                            patterns: [{exact: keyledger-key-id}, {exact: keyledger-owner-id}]
                          allowed_client_headers:
                            patterns: [{exact: keyledger-code}, {exact: retry-after}, {exact: content-type}]

                  - name: keyledger-reports
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.ext_authz.v3.ExtAuthz
                      transport_api_version: V3
                      status_on_error: {code: ServiceUnavailable}
                      allowed_headers: *headers_for_keyledger
                      http_service:
                        server_uri: *keyledger_uri
                        path_prefix: /v1/gateway
                        authorization_request:
                          headers_to_add:
                            - key: Keyledger-Root-Key
                              value: "YOUR_ROOT_KEY; ip=%DOWNSTREAM_DIRECT_REMOTE_ADDRESS%; permissions=reports:read; cost=5"
                        authorization_response: *headers_from_keyledger

                  - name: envoy.filters.http.router
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.router.v3.Router

                route_config:
                  virtual_hosts:
                    - name: api
                      domains: ["*"]
                      routes:
                        # A browser's CORS preflight has no key, so Envoy answers it.
                        - match:
                            prefix: /
                            headers:
                              - {name: ":method", string_match: {exact: OPTIONS}}
                              - {name: access-control-request-method, present_match: true}
                          direct_response: {status: 204}
                          response_headers_to_add:
                            - header: {key: Access-Control-Allow-Origin, value: "https://app.example.com"}
                            - header: {key: Access-Control-Allow-Methods, value: "GET, POST, PUT, PATCH, DELETE"}
                            - header: {key: Access-Control-Allow-Headers, value: "Authorization, X-Api-Key, Content-Type"}
                          typed_per_filter_config:
                            keyledger-any-key: &turned_off
                              "@type": type.googleapis.com/envoy.extensions.filters.http.ext_authz.v3.ExtAuthzPerRoute
                              disabled: true
                            keyledger-reports: *turned_off

                        # timeout covers the whole response. Set it to 0s for a route that streams.
                        - match: {prefix: /reports}
                          route: {cluster: api, timeout: 60s}
                          typed_per_filter_config:
                            keyledger-any-key: *turned_off

                        - match: {prefix: /}
                          route: {cluster: api, timeout: 60s}
                          typed_per_filter_config:
                            keyledger-reports: *turned_off

  clusters:
    - name: keyledger
      connect_timeout: 2s
      load_assignment:
        cluster_name: keyledger
        endpoints:
          - lb_endpoints:
              - endpoint:
                  address:
                    socket_address: {address: 127.0.0.1, port_value: 8080}
    - name: api
      connect_timeout: 2s
      load_assignment:
        cluster_name: api
        endpoints:
          - lb_endpoints:
              - endpoint:
                  address:
                    socket_address: {address: 127.0.0.1, port_value: 3000}
