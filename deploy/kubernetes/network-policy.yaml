apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: equicore
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: equicore }
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels: { app.kubernetes.io/name: equicore-envoy }
      ports: [{ port: grpc }]
    - ports: [{ port: health }, { port: metrics }]
