apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - namespace.yaml
  - dispatcher.yaml
  - solver.yaml
  - agents.yaml
  - network-policies.yaml
labels:
  - pairs:
      app.kubernetes.io/part-of: nnnmesh
    includeTemplates: true
patches:
  - path: every-service.yaml
    target:
      kind: StatefulSet|Deployment
