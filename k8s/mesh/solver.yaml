apiVersion: v1
kind: Service
metadata:
  name: solver
spec:
  selector: { app.kubernetes.io/name: solver }
  ports:
    - { name: grpc, port: 7402 }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: solver
spec:
  replicas: 1
  selector:
    matchLabels: { app.kubernetes.io/name: solver }
  template:
    metadata:
      labels: { app.kubernetes.io/name: solver }
    spec:
      containers:
        - name: service
          image: nnnmesh-solver
          args: ["--listen=https://[::]:7402"]
          ports:
            - { name: grpc, containerPort: 7402 }
          resources:
            requests: { cpu: 100m, memory: 128Mi }
            limits: { cpu: "2", memory: 2Gi }
          volumeMounts:
            - { name: certs, mountPath: /certs, readOnly: true }
      volumes:
        - name: certs
          secret: { secretName: solver-certs, defaultMode: 0440 }
