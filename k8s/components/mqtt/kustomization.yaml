# Lets the agents reach an MQTT broker. They take its address and password from a Secret that you make:
#
#   kubectl create secret generic mqtt --namespace nnnmesh --from-literal NNNMESH_MQTT_URL=mqtts://broker.example.com
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources:
  - network-policy.yaml
patches:
  - target: { kind: StatefulSet, name: agent }
    patch: |-
      - op: add
        path: /spec/template/spec/containers/0/envFrom
        value: [{ secretRef: { name: mqtt } }]
