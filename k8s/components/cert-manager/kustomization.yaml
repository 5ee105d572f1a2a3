# cert-manager issues and renews every certificate, in place of `nnnmesh certs` and the secrets folder.
# It needs cert-manager's csi-driver too, which gives each agent's pod a key of its own.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources:
  - authority.yaml
  - holders.yaml
patches:
  - path: agent-keys.yaml
