apiVersion: cert-manager.io/v1
kind: Issuer
metadata: { name: self-signed }
spec:
  selfSigned: {}
---
apiVersion: cert-manager.io/v1
kind: Certificate
metadata: { name: authority }
spec:
  isCA: true
  commonName: NNNMesh authority
  secretName: authority
  duration: 175200h
  privateKey: { algorithm: ECDSA, rotationPolicy: Never }
  issuerRef: { name: self-signed }
---
apiVersion: cert-manager.io/v1
kind: Issuer
metadata: { name: nnnmesh }
spec:
  ca: { secretName: authority }
