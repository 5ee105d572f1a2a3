apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: { name: telemetry }
spec:
  podSelector: { matchLabels: { app.kubernetes.io/part-of: nnnmesh } }
  policyTypes: [Ingress, Egress]
  ingress:
    - from: [{ namespaceSelector: { matchLabels: { kubernetes.io/metadata.name: monitoring } } }]
      ports: [{ port: 7409 }]
  egress:
    - to: [{ podSelector: { matchLabels: { app.kubernetes.io/name: jaeger } } }]
      ports: [{ port: 4317 }]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: { name: jaeger }
spec:
  podSelector: { matchLabels: { app.kubernetes.io/name: jaeger } }
  policyTypes: [Ingress]
  ingress:
    - from: [{ podSelector: { matchLabels: { app.kubernetes.io/part-of: nnnmesh } } }]
      ports: [{ port: 4317 }]
