# Sends traces to a Jaeger of the mesh's own, and lets a Prometheus in the namespace "monitoring" scrape the services.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources:
  - jaeger.yaml
  - network-policies.yaml
patches:
  - path: export.yaml
    target:
      kind: StatefulSet|Deployment
      labelSelector: app.kubernetes.io/part-of=nnnmesh
