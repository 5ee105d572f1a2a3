apiVersion: v1
kind: Namespace
metadata:
  name: nnnmesh
  labels:
    pod-security.kubernetes.io/enforce: restricted
