apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
configMapGenerator:
  - name: equicore-envoy
    files: [envoy.yaml, certificate.yaml, equicore.binpb, run.sh]
