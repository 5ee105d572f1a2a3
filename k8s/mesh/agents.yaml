# Gives each pod the name agent-N.agents, from before it is ready.
apiVersion: v1
kind: Service
metadata:
  name: agents
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: { app.kubernetes.io/name: agent }
  ports:
    - { name: grpc, port: 7403 }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: agents
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: { app.kubernetes.io/name: agent }
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: agent
spec:
  serviceName: agents
  podManagementPolicy: Parallel
  # An update waits for each agent to rejoin the mesh, and stops at one that crashes.
  minReadySeconds: 10
  selector:
    matchLabels: { app.kubernetes.io/name: agent }
  template:
    metadata:
      labels: { app.kubernetes.io/name: agent }
    spec:
      containers:
        - name: service
          image: nnnmesh-agent
          args:
            - --name=$(POD_NAME)
            - --listen=https://[::]:7403
            - --advertise=https://[$(POD_IP)]:7403
            - --dispatcher=https://dispatcher:7400
            - --fleet=/fleet.csv
            - --data=/data
          env:
            - name: POD_NAME
              valueFrom: { fieldRef: { fieldPath: metadata.name } }
            # Its name would lead peers to the last pod's address for as long as the DNS caches that.
            - name: POD_IP
              valueFrom: { fieldRef: { fieldPath: status.podIP } }
          ports:
            - { name: grpc, containerPort: 7403 }
          resources:
            requests: { cpu: 50m, memory: 96Mi }
            limits: { cpu: "1", memory: 256Mi }
          # The volumes hold every agent's files, and each container is shown only its own.
          volumeMounts:
            - { name: fleet, mountPath: /fleet.csv, subPathExpr: $(POD_NAME).csv, readOnly: true }
            - { name: certs, mountPath: /certs/ca.crt, subPath: ca.crt, readOnly: true }
            - { name: certs, mountPath: /certs/tls.crt, subPathExpr: $(POD_NAME).crt, readOnly: true }
            - { name: certs, mountPath: /certs/tls.key, subPathExpr: $(POD_NAME).key, readOnly: true }
            - { name: state, mountPath: /data }
      volumes:
        - name: fleet
          configMap: { name: fleet }
        - name: certs
          secret: { secretName: agent-certs, defaultMode: 0440 }
  volumeClaimTemplates:
    - metadata: { name: state }
      spec:
        accessModes: [ReadWriteOnce]
        resources: { requests: { storage: 1Gi } }
