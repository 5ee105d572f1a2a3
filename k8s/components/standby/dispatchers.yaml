# Gives the two pods the names dispatchers-0.dispatchers and dispatchers-1.dispatchers.
apiVersion: v1
kind: Service
metadata:
  name: dispatchers
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: { app.kubernetes.io/name: dispatcher }
  ports:
    - { name: grpc, port: 7400 }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: dispatchers
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: { app.kubernetes.io/name: dispatcher }
---
# Add `to:` with your database's address to narrow this.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: { name: database }
spec:
  podSelector: { matchLabels: { app.kubernetes.io/name: dispatcher } }
  policyTypes: [Egress]
  egress:
    - ports: [{ port: 5432 }]
