# Ends TLS, and spreads gRPC and JSON calls over every address that `equicore-replicas` resolves to.
node: { id: equicore, cluster: equicore }

# Holds the heap to 640 MiB. Near that, new requests are refused; at it, so are those that are still arriving.
overload_manager:
  refresh_interval: 0.02s
  resource_monitors:
    - name: &heap envoy.resource_monitors.fixed_heap
      typed_config:
        "@type": type.googleapis.com/envoy.extensions.resource_monitors.fixed_heap.v3.FixedHeapConfig
        max_heap_size_bytes: 671088640
    - name: envoy.resource_monitors.global_downstream_max_connections
      typed_config:
        "@type": type.googleapis.com/envoy.extensions.resource_monitors.downstream_connections.v3.DownstreamConnectionsConfig
        max_active_downstream_connections: 10000
  actions:
    - { name: envoy.overload_actions.shrink_heap, triggers: [{ name: *heap, threshold: { value: 0.7 } }] }
    - { name: envoy.overload_actions.stop_accepting_requests, triggers: [{ name: *heap, threshold: { value: 0.9 } }] }
  loadshed_points:
    - name: envoy.load_shed_points.http1_server_abort_dispatch
      triggers: &full [{ name: *heap, threshold: { value: 1 } }]
    - name: envoy.load_shed_points.http2_server_go_away_and_close_on_dispatch
      triggers: *full

static_resources:
  listeners:
    - name: equicore
      address:
        socket_address: { address: 0.0.0.0, port_value: 8443 }
      filter_chains:
        - transport_socket:
            name: envoy.transport_sockets.tls
            typed_config:
              "@type": type.googleapis.com/envoy.extensions.transport_sockets.tls.v3.DownstreamTlsContext
              common_tls_context:
                alpn_protocols: [h2, http/1.1]
                tls_certificate_sds_secret_configs:
                  - name: certificate
                    sds_config:
                      path_config_source: { path: /etc/envoy/certificate.yaml }
          filters:
            - name: envoy.filters.network.http_connection_manager
              typed_config:
                "@type": type.googleapis.com/envoy.extensions.filters.network.http_connection_manager.v3.HttpConnectionManager
                stat_prefix: equicore
                preserve_external_request_id: true
                # A long solve is silent. Callers set deadlines, and pings find the ones that vanished.
                stream_idle_timeout: 0s
                http2_protocol_options:
                  # One client's subscriptions share a connection with its other calls. The replicas limit them.
                  max_concurrent_streams: 100000
                  initial_stream_window_size: 1048576
                  connection_keepalive: { interval: 30s, timeout: 20s }
                route_config:
                  virtual_hosts:
                    - name: equicore
                      domains: ["*"]
                      # The same for each of Envoy's tries, so that a run is published once.
                      request_headers_to_add:
                        - header: { key: equicore-call-key, value: "%UNIQUE_ID%" }
                          append_action: OVERWRITE_IF_EXISTS_OR_ADD
                      routes:
                        - match:
                            prefix: /
                            headers: [{ name: ":method", string_match: { exact: POST }, invert_match: true }]
                          direct_response: { status: 405, body: { inline_string: "Every call is a POST.\n" } }
                          response_headers_to_add: [{ header: { key: allow, value: POST } }]
                        - match: { prefix: / }
                          route:
                            cluster: replicas
                            timeout: 0s
                            retry_policy:
                              retry_on: connect-failure,refused-stream,reset,unavailable
                              num_retries: 3
                              host_selection_retry_max_attempts: 5
                              retry_host_predicate:
                                - name: envoy.retry_host_predicates.previous_hosts
                                  typed_config:
                                    "@type": type.googleapis.com/envoy.extensions.retry.host.previous_hosts.v3.PreviousHostsPredicate
                http_filters:
                  - name: envoy.filters.http.grpc_json_transcoder
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.grpc_json_transcoder.v3.GrpcJsonTranscoder
                      proto_descriptor: /etc/envoy/equicore.binpb
                      services: [equicore.v1.EquicoreService]
                      auto_mapping: true
                      convert_grpc_status: true
                      max_request_body_size: 67108864
                      max_response_body_size: 268435456
                      print_options:
                        always_print_primitive_fields: true
                        preserve_proto_field_names: true
                        stream_newline_delimited: true
                  - name: envoy.filters.http.router
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.router.v3.Router

  clusters:
    - name: replicas
      lb_policy: LEAST_REQUEST
      cluster_type:
        name: envoy.cluster.dns
        typed_config:
          "@type": type.googleapis.com/envoy.extensions.clusters.dns.v3.DnsCluster
          dns_lookup_family: V4_PREFERRED
          dns_refresh_rate: 1s
      connect_timeout: 1s
      load_assignment:
        cluster_name: replicas
        endpoints:
          - lb_endpoints:
              - endpoint:
                  address:
                    socket_address: { address: equicore-replicas, port_value: 50051 }
      typed_extension_protocol_options:
        envoy.extensions.upstreams.http.v3.HttpProtocolOptions:
          "@type": type.googleapis.com/envoy.extensions.upstreams.http.v3.HttpProtocolOptions
          explicit_http_config:
            http2_protocol_options:
              initial_stream_window_size: 1048576
              connection_keepalive: { interval: 15s, timeout: 15s }
      health_checks:
        - grpc_health_check: { service_name: equicore.v1.EquicoreService }
          interval: 0.5s
          no_traffic_interval: 0.5s
          timeout: 5s
          healthy_threshold: 1
          unhealthy_threshold: 2
      # By default, Envoy ignores health once half the replicas are down.
      common_lb_config:
        healthy_panic_threshold: { value: 0 }
        update_merge_window: 0s
      # The replicas admit calls themselves, and every subscriber is an open request.
      circuit_breakers:
        thresholds: [{ max_requests: 100000, max_pending_requests: 100000, max_retries: 1000 }]

admin:
  address:
    socket_address: { address: 127.0.0.1, port_value: 9901 }
