# In a file of its own, because Envoy reloads only what it has discovered.
resources:
  - "@type": type.googleapis.com/envoy.extensions.transport_sockets.tls.v3.Secret
    name: certificate
    tls_certificate:
      certificate_chain: { filename: /etc/tls/tls.crt }
      private_key: { filename: /etc/tls/tls.key }
      watched_directory: { path: /etc/tls, watch_modify: true }
