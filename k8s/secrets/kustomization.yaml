# The Secrets, from the files that `nnnmesh certs --hosts 8 --out certs` makes here. cert-manager replaces them.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: nnnmesh
generatorOptions:
  disableNameSuffixHash: true
secretGenerator:
  - name: dispatcher-certs
    files: [certs/dispatcher/ca.crt, certs/dispatcher/tls.crt, certs/dispatcher/tls.key]
  - name: solver-certs
    files: [certs/solver/ca.crt, certs/solver/tls.crt, certs/solver/tls.key]
  - name: agent-certs
    files:
      - certs/authority/ca.crt
      - agent-0.crt=certs/agent-0/tls.crt
      - agent-0.key=certs/agent-0/tls.key
      - agent-1.crt=certs/agent-1/tls.crt
      - agent-1.key=certs/agent-1/tls.key
      - agent-2.crt=certs/agent-2/tls.crt
      - agent-2.key=certs/agent-2/tls.key
      - agent-3.crt=certs/agent-3/tls.crt
      - agent-3.key=certs/agent-3/tls.key
      - agent-4.crt=certs/agent-4/tls.crt
      - agent-4.key=certs/agent-4/tls.key
      - agent-5.crt=certs/agent-5/tls.crt
      - agent-5.key=certs/agent-5/tls.key
      - agent-6.crt=certs/agent-6/tls.crt
      - agent-6.key=certs/agent-6/tls.key
      - agent-7.crt=certs/agent-7/tls.crt
      - agent-7.key=certs/agent-7/tls.key
