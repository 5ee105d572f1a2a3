apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: { name: deny-all }
spec:
  podSelector: {}
  policyTypes: [Ingress, Egress]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: { name: dns }
spec:
  podSelector: {}
  policyTypes: [Egress]
  egress:
    # To anywhere, since NodeLocal DNSCache is no pod that a selector can name.
    - ports: [{ port: 53, protocol: UDP }, { port: 53, protocol: TCP }]
    - to: [{ namespaceSelector: { matchLabels: { kubernetes.io/metadata.name: openshift-dns } } }]
      ports: [{ port: 5353, protocol: UDP }, { port: 5353, protocol: TCP }]
---
# Operators come by `kubectl port-forward`, or from a namespace labelled nnnmesh-client=true.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: { name: dispatcher }
spec:
  podSelector: { matchLabels: { app.kubernetes.io/name: dispatcher } }
  policyTypes: [Ingress, Egress]
  ingress:
    - from: [{ podSelector: { matchLabels: { app.kubernetes.io/name: agent } } }]
      ports: [{ port: 7400 }]
    - from: [{ namespaceSelector: { matchLabels: { nnnmesh-client: "true" } } }]
      ports: [{ port: 7400 }, { port: 7401 }]
  egress:
    - to: [{ podSelector: { matchLabels: { app.kubernetes.io/name: solver } } }]
      ports: [{ port: 7402 }]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: { name: solver }
spec:
  podSelector: { matchLabels: { app.kubernetes.io/name: solver } }
  policyTypes: [Ingress]
  ingress:
    - from: [{ podSelector: { matchLabels: { app.kubernetes.io/name: dispatcher } } }]
      ports: [{ port: 7402 }]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: { name: agents }
spec:
  podSelector: { matchLabels: { app.kubernetes.io/name: agent } }
  policyTypes: [Ingress, Egress]
  ingress:
    - from: [{ podSelector: { matchLabels: { app.kubernetes.io/name: agent } } }]
      ports: [{ port: 7403 }]
  egress:
    - to: [{ podSelector: { matchLabels: { app.kubernetes.io/name: agent } } }]
      ports: [{ port: 7403 }]
    - to: [{ podSelector: { matchLabels: { app.kubernetes.io/name: dispatcher } } }]
      ports: [{ port: 7400 }]
