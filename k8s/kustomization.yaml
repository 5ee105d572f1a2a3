# Written by `nnnmesh deploy k8s`. In this folder:
#
#   nnnmesh certs --hosts 8 --out secrets/certs
#   kubectl apply --server-side --kustomize .
#   kubectl apply --server-side --kustomize secrets
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: nnnmesh
resources:
  - mesh
# components:
#   - components/mqtt
#   - components/cert-manager
#   - components/telemetry
images:
  - { name: nnnmesh-agent, newName: "nnnmesh-agent", newTag: 1.0.0 }
  - { name: nnnmesh-dispatcher, newName: "nnnmesh-dispatcher", newTag: 1.0.0 }
  - { name: nnnmesh-solver, newName: "nnnmesh-solver", newTag: 1.0.0 }
replicas:
  - { name: agent, count: 8 }
configMapGenerator:
  - name: dispatcher
    literals: [NNNMESH_EXPECTED_AGENTS=8]
  - name: fleet
    files:
      - fleet/agent-0.csv
      - fleet/agent-1.csv
      - fleet/agent-2.csv
      - fleet/agent-3.csv
      - fleet/agent-4.csv
      - fleet/agent-5.csv
      - fleet/agent-6.csv
      - fleet/agent-7.csv
