apiVersion: v1
kind: Service
metadata:
  name: dispatcher
spec:
  selector: { app.kubernetes.io/name: dispatcher }
  ports:
    - { name: grpc, port: 7400 }
    - { name: console, port: 7401 }
---
# A StatefulSet of one, so that two dispatchers never run at once, not even during an update.
# After an update to an image that does not start, apply the right one and delete the pod: Kubernetes waits for it for ever.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: dispatcher
spec:
  replicas: 1
  serviceName: dispatcher
  selector:
    matchLabels: { app.kubernetes.io/name: dispatcher }
  template:
    metadata:
      labels: { app.kubernetes.io/name: dispatcher }
    spec:
      containers:
        - name: service
          image: nnnmesh-dispatcher
          args:
            - --listen=https://[::]:7400
            - --console-listen=https://[::]:7401
            - --solver=https://solver:7402
            - --data=/data
          envFrom:
            - configMapRef: { name: dispatcher }
          ports:
            - { name: grpc, containerPort: 7400 }
            - { name: console, containerPort: 7401 }
          resources:
            requests: { cpu: 250m, memory: 192Mi }
            limits: { cpu: "2", memory: 1Gi }
          volumeMounts:
            - { name: certs, mountPath: /certs, readOnly: true }
            - { name: history, mountPath: /data }
      volumes:
        - name: certs
          secret: { secretName: dispatcher-certs, defaultMode: 0440 }
  volumeClaimTemplates:
    - metadata: { name: history }
      spec:
        accessModes: [ReadWriteOnce]
        resources: { requests: { storage: 2Gi } }
