# The shape of the secrets. They are left out of the base, so that no default token can be deployed.
apiVersion: v1
kind: Secret
metadata:
  name: equicore-tokens
stringData:
  tokens: |
    # One token to a line, each with an optional topic prefix.
---
apiVersion: v1
kind: Secret
metadata:
  name: equicore-tls
type: kubernetes.io/tls
stringData:
  tls.crt: ""
  tls.key: ""
---
apiVersion: v1
kind: Secret
metadata:
  name: equicore-history
stringData:
  url: postgresql://USER:PASSWORD@HOST/DATABASE
