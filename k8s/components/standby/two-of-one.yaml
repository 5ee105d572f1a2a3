# It has another name, since Kubernetes lets none of the next three fields change in place.
- { op: replace, path: /metadata/name, value: dispatchers }
- { op: replace, path: /spec/serviceName, value: dispatchers }
- { op: add, path: /spec/podManagementPolicy, value: Parallel }
- { op: remove, path: /spec/volumeClaimTemplates }
- { op: replace, path: /spec/replicas, value: 2 }
- { op: add, path: /spec/minReadySeconds, value: 10 }
- op: add
  path: /spec/template/spec/affinity
  value:
    podAntiAffinity:
      preferredDuringSchedulingIgnoredDuringExecution:
        - weight: 100
          podAffinityTerm:
            topologyKey: kubernetes.io/hostname
            labelSelector: { matchLabels: { app.kubernetes.io/name: dispatcher } }

# A standby counts as ready, or no update would ever finish.
- { op: replace, path: /spec/template/spec/containers/0/readinessProbe/httpGet/path, value: "/readyz?standby" }

- { op: test, path: /spec/template/spec/containers/0/args/3, value: --data=/data }
- { op: replace, path: /spec/template/spec/containers/0/args/3, value: --database-password-file=/database/password }
- { op: test, path: /spec/template/spec/containers/0/volumeMounts/2/name, value: history }
- op: replace
  path: /spec/template/spec/containers/0/volumeMounts/2
  value: { name: database, mountPath: /database, readOnly: true }
- op: add
  path: /spec/template/spec/volumes/-
  value: { name: database, secret: { secretName: database, defaultMode: 288 } }
