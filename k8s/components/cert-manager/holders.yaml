apiVersion: cert-manager.io/v1
kind: Certificate
metadata: { name: dispatcher }
spec:
  commonName: "dispatcher:dispatcher"
  secretName: dispatcher-certs
  dnsNames: [dispatcher, dispatcher.nnnmesh, dispatcher.nnnmesh.svc, localhost]
  ipAddresses: [127.0.0.1]
  usages: [digital signature, server auth, client auth]
  privateKey: { algorithm: ECDSA }
  issuerRef: { name: nnnmesh }
---
apiVersion: cert-manager.io/v1
kind: Certificate
metadata: { name: solver }
spec:
  commonName: "solver:solver"
  secretName: solver-certs
  dnsNames: [solver]
  usages: [digital signature, server auth]
  privateKey: { algorithm: ECDSA }
  issuerRef: { name: nnnmesh }
---
apiVersion: cert-manager.io/v1
kind: Certificate
metadata: { name: operator }
spec:
  commonName: "operator:operator"
  secretName: operator-certs
  usages: [digital signature, client auth]
  privateKey: { algorithm: ECDSA }
  issuerRef: { name: nnnmesh }
