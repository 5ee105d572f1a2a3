# Lets chargers connect to the agents. Those take their certificate and the passwords from a Secret that you make:
#
#   kubectl create secret generic ocpp --namespace nnnmesh --from-file tls.crt --from-file tls.key --from-file chargers.csv
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources:
  - network-policy.yaml
patches:
  - target: { kind: StatefulSet, name: agent }
    patch: |-
      - { op: add, path: /spec/template/spec/containers/0/args/-, value: "--ocpp-listen=[::]:7404" }
      - { op: add, path: /spec/template/spec/containers/0/args/-, value: --ocpp-cert=/ocpp/tls.crt }
      - { op: add, path: /spec/template/spec/containers/0/args/-, value: --ocpp-key=/ocpp/tls.key }
      - { op: add, path: /spec/template/spec/containers/0/args/-, value: --ocpp-chargers=/ocpp/chargers.csv }
      - { op: add, path: /spec/template/spec/containers/0/ports/-, value: { name: ocpp, containerPort: 7404 } }
      - { op: add, path: /spec/template/spec/containers/0/volumeMounts/-, value: { name: ocpp, mountPath: /ocpp, readOnly: true } }
      - { op: add, path: /spec/template/spec/volumes/-, value: { name: ocpp, secret: { secretName: ocpp, defaultMode: 288 } } }
