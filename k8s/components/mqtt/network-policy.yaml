# Add `to:` with your broker's address to narrow this.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: { name: mqtt }
spec:
  podSelector: { matchLabels: { app.kubernetes.io/name: agent } }
  policyTypes: [Egress]
  egress:
    - ports: [{ port: 1883 }, { port: 8883 }]
