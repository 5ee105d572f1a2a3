# Keeps the latest traces in memory. See them with `kubectl port-forward --namespace nnnmesh service/jaeger 16686`.
apiVersion: apps/v1
kind: Deployment
metadata: { name: jaeger }
spec:
  selector: { matchLabels: { app.kubernetes.io/name: jaeger } }
  template:
    metadata: { labels: { app.kubernetes.io/name: jaeger } }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext: { runAsNonRoot: true, runAsUser: 10001, seccompProfile: { type: RuntimeDefault } }
      containers:
        - name: jaeger
          image: cr.jaegertracing.io/jaegertracing/jaeger:2.16.0
          args: [--set=extensions.jaeger_storage.backends.some_storage.memory.max_traces=10000]
          env: [{ name: JAEGER_LISTEN_HOST, value: "[::]" }]
          ports: [{ name: otlp, containerPort: 4317 }, { name: viewer, containerPort: 16686 }]
          securityContext: { allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: { drop: [ALL] } }
          readinessProbe: { tcpSocket: { port: otlp } }
          livenessProbe: { tcpSocket: { port: viewer } }
          resources:
            requests: { cpu: 50m, memory: 128Mi }
            limits: { cpu: "1", memory: 1Gi }
---
apiVersion: v1
kind: Service
metadata: { name: jaeger }
spec:
  selector: { app.kubernetes.io/name: jaeger }
  ports: [{ name: otlp, port: 4317 }, { name: viewer, port: 16686 }]
