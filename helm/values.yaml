# docs/kubernetes.md goes through an installation, and ci/example-values.yaml is a whole example.

image:
  # No image is published: build it, and push it to a registry of your own.
  repository: emdis-bridge
  # Empty: the chart's appVersion.
  tag: ''
  # sha256:..., which wins over the tag.
  digest: ''
  pullPolicy: IfNotPresent
imagePullSecrets: []
fullnameOverride: ''

# The variables of docs/reference/settings.md that are no secrets. The gateway does not start without these six.
settings:
  WMDA_TOKEN_URL: ''
  WMDA_CLIENT_ID: ''
  WMDA_CONNECT_URL: ''
  WMDA_CONNECT_RESOURCE: ''
  WMDA_SEARCH_URL: ''
  WMDA_SEARCH_RESOURCE: ''

# The chart makes no Secret. Each entry of `secrets` is mounted as a file, which <VARIABLE>_FILE then names.
# Its `key` is looked up in existingSecret, or in the Secret that its own `name` gives. null takes an entry out.
existingSecret: emdis-bridge
secrets:
  DATABASE_URL: { key: database-url }
  WMDA_CLIENT_SECRET: { key: wmda-client-secret }
  BRIDGE_API_TOKENS: { key: api-tokens }
  # BRIDGE_ENCRYPTION_KEY: { key: encryption-key }
  # BRIDGE_ENCRYPTION_OLD_KEYS: { key: encryption-old-keys }
  # WMDA_UPLOAD_PUBLIC_KEY: { name: wmda-upload, key: public.asc }

# Each file is given as text, because Helm would read a code such as 0201 as a number. A change rolls the pods.
mappings:
  local: ''
  # By file name, without .yaml.
  partners: {}
  profiles: {}
  # Or a ConfigMap of your own. Its keys are the files' names without their folder. Its changes roll nothing.
  existingConfigMap: ''
  # Its files besides local.yaml, such as partners/XB.yaml.
  existingFiles: []

# Volume sources, such as `persistentVolumeClaim: { claimName: emdis-spool }`. Every replica must see the same files.
# The first is BRIDGE_SPOOL_DIR, and the second BRIDGE_LEGACY_SPOOL_DIR.
spool:
  volume: {}
  subPath: ''
legacySpool:
  volume: {}
  subPath: ''

# As in a container's specification.
extraEnv: []
envFrom: []
extraVolumes: []
extraVolumeMounts: []
# Whole Secrets as folders: [{ name: ecs-keys, mountPath: /etc/ecs-keys }]
secretMounts: []

replicaCount: 2
# Or Recreate, which a ReadWriteOnce spool needs, together with one replica.
strategy: RollingUpdate
# Made only for two replicas or more.
podDisruptionBudget:
  enabled: true
  maxUnavailable: 1
# 0: worked out from WMDA_TIMEOUT_MS and BRIDGE_DATABASE_TIMEOUT_MS in `settings`, which gives 160 by default.
terminationGracePeriodSeconds: 0

resources:
  requests: { cpu: 250m, memory: 256Mi }
  limits: { memory: 1Gi }
# /tmp is the only writable folder besides the spools. It has room for an inventory file that is to be imported.
tmpSizeLimit: 2Gi

# The port opens only after the migrations, hence ten minutes to start. A health route may take three seconds.
probes:
  startup: { periodSeconds: 2, timeoutSeconds: 5, failureThreshold: 300 }
  liveness: { periodSeconds: 10, timeoutSeconds: 5, failureThreshold: 6 }
  readiness: { periodSeconds: 5, timeoutSeconds: 5, failureThreshold: 2 }

# There is no fsGroup, as Kubernetes would change the group of the hub's files. Use supplementalGroups to share a spool.
podSecurityContext:
  runAsNonRoot: true
  runAsUser: 1000
  runAsGroup: 1000
  seccompProfile: { type: RuntimeDefault }
securityContext:
  readOnlyRootFilesystem: true
  allowPrivilegeEscalation: false
  capabilities: { drop: [ALL] }

serviceAccountName: ''
podAnnotations: {}
podLabels: {}
nodeSelector: {}
tolerations: []
# Empty: replicas prefer different nodes.
affinity: {}
priorityClassName: ''

service:
  type: ClusterIP
  port: 3000
  annotations: {}

networkPolicy:
  enabled: false
  # The peers that may call the gateway: the hub, Prometheus, your TLS proxy. Empty: nobody.
  from: []
  # Egress rules for Postgres, WMDA and mail, to which DNS is added. Empty: egress stays open.
  egress: []

# These two need the Prometheus operator, and `labels` that its selectors match.
serviceMonitor:
  enabled: false
  interval: 15s
  labels: {}
prometheusRule:
  enabled: false
  labels: {}
# A ConfigMap for Grafana's sidecar.
dashboard:
  enabled: false
  labels: { grafana_dashboard: '1' }
