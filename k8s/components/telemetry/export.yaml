apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: every-service
spec:
  template:
    metadata:
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "7409"
    spec:
      containers:
        - name: service
          env:
            - { name: OTEL_EXPORTER_OTLP_TRACES_ENDPOINT, value: "http://jaeger:4317" }
