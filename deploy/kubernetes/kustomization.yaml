apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
# Create the secrets of secrets.example.yaml first.
resources:
  - ../envoy
  - replicas.yaml
  - scaling.yaml
  - envoy.yaml
  - network-policy.yaml
images:
  - name: equicore
    newTag: 0.3.0
