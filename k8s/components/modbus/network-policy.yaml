# Add `to:` with your gateways' addresses to narrow this.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: { name: modbus }
spec:
  podSelector: { matchLabels: { app.kubernetes.io/name: agent } }
  policyTypes: [Egress]
  egress:
    - ports: [{ port: 502 }]
