# Written by `nnnmesh deploy k8s`. With the images built, in this folder:
#
#   kind load docker-image nnnmesh-agent:1.0.0
#   kind load docker-image nnnmesh-dispatcher:1.0.0
#   kind load docker-image nnnmesh-solver:1.0.0
#   nnnmesh certs --hosts 8 --out secrets/certs
#   kubectl apply --server-side --kustomize .
#   kubectl apply --server-side --kustomize secrets
#   kubectl rollout status --namespace nnnmesh statefulset/dispatcher
#   kubectl rollout status --namespace nnnmesh deployment/solver
#   kubectl rollout status --namespace nnnmesh statefulset/agent
#
# Add components/mqtt, components/cert-manager or components/telemetry to `components` for more.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: nnnmesh
resources: [mesh]
components: []
images:
  - {name: nnnmesh-agent, newName: nnnmesh-agent, newTag: "1.0.0"}
  - {name: nnnmesh-dispatcher, newName: nnnmesh-dispatcher, newTag: "1.0.0"}
  - {name: nnnmesh-solver, newName: nnnmesh-solver, newTag: "1.0.0"}
replicas:
  - {name: agent, count: 8}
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
