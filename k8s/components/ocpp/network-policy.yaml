# Add `from:` with your chargers' addresses to narrow this.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: { name: ocpp }
spec:
  podSelector: { matchLabels: { app.kubernetes.io/name: agent } }
  policyTypes: [Ingress]
  ingress:
    - ports: [{ port: 7404 }]
