# The OpenADR client. `nnnmesh deploy k8s --vtn URL --program NAME` turns it on, and writes the ConfigMap `openadr`.
# It takes its login, and any other setting, from a Secret that you make:
#
#   kubectl create secret generic openadr --namespace nnnmesh --from-env-file FILE
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources:
  - client.yaml
