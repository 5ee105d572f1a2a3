apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: agent
spec:
  template:
    spec:
      containers:
        - name: service
          volumeMounts:
            - { mountPath: /certs/ca.crt, $patch: delete }
            - { mountPath: /certs/tls.crt, $patch: delete }
            - { mountPath: /certs/tls.key, $patch: delete }
            - { name: own-certs, mountPath: /certs, readOnly: true }
      volumes:
        - { name: certs, $patch: delete }
        - name: own-certs
          csi:
            driver: csi.cert-manager.io
            readOnly: true
            volumeAttributes:
              csi.cert-manager.io/issuer-name: nnnmesh
              csi.cert-manager.io/common-name: agent:${POD_NAME}
              csi.cert-manager.io/key-usages: digital signature,server auth,client auth
              csi.cert-manager.io/fs-group: "1654"
