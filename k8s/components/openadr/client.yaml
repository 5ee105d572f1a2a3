# A StatefulSet, so that two never run at once.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: openadr
  labels: { app.kubernetes.io/part-of: nnnmesh }
spec:
  serviceName: openadr
  replicas: 1
  selector:
    matchLabels: { app.kubernetes.io/name: openadr }
  template:
    metadata:
      labels: { app.kubernetes.io/name: openadr, app.kubernetes.io/part-of: nnnmesh }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 15
      securityContext: { runAsNonRoot: true, runAsUser: 1654, runAsGroup: 1654, fsGroup: 1654, seccompProfile: { type: RuntimeDefault } }
      containers:
        - name: service
          image: nnnmesh-openadr
          args: [--certs=/certs, --data=/data, --probe-port=7409]
          envFrom:
            - configMapRef: { name: openadr }
            - secretRef: { name: openadr }
          securityContext: { allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: { drop: [ALL] } }
          ports:
            - { name: probes, containerPort: 7409 }
          startupProbe: { httpGet: { path: /healthz, port: probes }, periodSeconds: 2, failureThreshold: 60 }
          livenessProbe: { httpGet: { path: /healthz, port: probes }, timeoutSeconds: 5 }
          readinessProbe: { httpGet: { path: /readyz, port: probes }, periodSeconds: 5, timeoutSeconds: 5 }
          resources:
            requests: { cpu: 20m, memory: 96Mi }
            limits: { cpu: "1", memory: 512Mi }
          volumeMounts:
            - { name: tmp, mountPath: /tmp }
            - { name: certs, mountPath: /certs, readOnly: true }
            - { name: state, mountPath: /data }
      volumes:
        - name: tmp
          emptyDir: { sizeLimit: 256Mi }
        - name: certs
          secret: { secretName: operator-certs, defaultMode: 0440 }
  volumeClaimTemplates:
    - metadata: { name: state }
      spec:
        accessModes: [ReadWriteOnce]
        resources: { requests: { storage: 1Gi } }
---
# Add `to:` with your server's address to narrow the second rule.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: { name: openadr }
spec:
  podSelector: { matchLabels: { app.kubernetes.io/name: openadr } }
  policyTypes: [Egress]
  egress:
    - to: [{ podSelector: { matchLabels: { app.kubernetes.io/name: dispatcher } } }]
      ports: [{ port: 7400 }]
    - ports: [{ port: 443 }]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: { name: from-openadr }
spec:
  podSelector: { matchLabels: { app.kubernetes.io/name: dispatcher } }
  policyTypes: [Ingress]
  ingress:
    - from: [{ podSelector: { matchLabels: { app.kubernetes.io/name: openadr } } }]
      ports: [{ port: 7400 }]
