# Two dispatchers on your PostgreSQL, in place of one with a volume. `nnnmesh deploy k8s --database URL` turns it on, and
# gives them the URL as NNNMESH_DATABASE in their ConfigMap. They take the password from a Secret that you make:
#
#   kubectl create secret generic database --namespace nnnmesh --from-file password=FILE
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources:
  - dispatchers.yaml
patches:
  - target: { kind: StatefulSet, name: dispatcher }
    path: two-of-one.yaml
  - target: { kind: StatefulSet, name: agent }
    patch: |-
      - { op: test, path: /spec/template/spec/containers/0/args/3, value: "--dispatcher=https://dispatcher:7400" }
      - op: replace
        path: /spec/template/spec/containers/0/args/3
        value: --dispatcher=https://dispatchers-0.dispatchers:7400,https://dispatchers-1.dispatchers:7400
