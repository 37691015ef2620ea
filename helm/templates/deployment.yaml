{{- $annotations := dict "checksum/mappings" (include "bridge.mappingFiles" . | sha256sum) -}}
apiVersion: apps/v1
kind: Deployment
metadata: {{- include "bridge.metadata" (dict "root" .) | nindent 2 }}
spec:
  replicas: {{ .Values.replicaCount }}
  strategy:
    type: {{ .Values.strategy }}
    {{- if eq .Values.strategy "RollingUpdate" }}
    # A pod with a mistake in its settings or mappings never gets ready, so the old ones go on serving.
    rollingUpdate: { maxUnavailable: 0, maxSurge: 1 }
    {{- end }}
  selector:
    matchLabels: {{- include "bridge.selector" . | nindent 6 }}
  template:
    metadata:
      labels: {{- merge (include "bridge.labels" . | fromYaml) .Values.podLabels | toYaml | nindent 8 }}
      annotations: {{- merge $annotations .Values.podAnnotations | toYaml | nindent 8 }}
    spec:
      automountServiceAccountToken: false
      # A Service named bridge or wmda would add variables that look like the gateway's.
      enableServiceLinks: false
      terminationGracePeriodSeconds: {{ include "bridge.graceSeconds" . }}
      securityContext: {{- toYaml .Values.podSecurityContext | nindent 8 }}
      {{- range $key := list "imagePullSecrets" "serviceAccountName" "priorityClassName" "nodeSelector" "tolerations" "affinity" }}
      {{- with get $.Values $key }}
      {{ $key }}: {{- toYaml . | nindent 8 }}
      {{- end }}
      {{- end }}
      {{- if not .Values.affinity }}
      affinity:
        podAntiAffinity:
          preferredDuringSchedulingIgnoredDuringExecution:
            - weight: 100
              podAffinityTerm:
                topologyKey: kubernetes.io/hostname
                labelSelector:
                  matchLabels: {{- include "bridge.selector" . | nindent 20 }}
      {{- end }}
      containers:
        - name: gateway
          image: {{ include "bridge.image" . | quote }}
          imagePullPolicy: {{ .Values.image.pullPolicy }}
          args: [serve]
          ports:
            - { name: http, containerPort: 3000 }
          env: {{- include "bridge.env" . | nindent 12 }}
          {{- with .Values.envFrom }}
          envFrom: {{- toYaml . | nindent 12 }}
          {{- end }}
          {{- range $probe, $route := dict "startup" "live" "liveness" "live" "readiness" "ready" }}
          {{ $probe }}Probe:
            httpGet: { path: /health/{{ $route }}, port: http }
            {{- get $.Values.probes $probe | toYaml | nindent 12 }}
          {{- end }}
          lifecycle:
            # The Service stops sending requests here before the port closes.
            preStop:
              exec: { command: [sleep, "5"] }
          resources: {{- toYaml .Values.resources | nindent 12 }}
          securityContext: {{- toYaml .Values.securityContext | nindent 12 }}
          volumeMounts: {{- include "bridge.mounts" . | nindent 12 }}
      volumes: {{- include "bridge.volumes" . | nindent 8 }}
