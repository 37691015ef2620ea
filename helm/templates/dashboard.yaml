{{- if .Values.dashboard.enabled -}}
apiVersion: v1
kind: ConfigMap
metadata: {{- include "bridge.metadata" (dict "root" . "suffix" "-dashboard" "labels" .Values.dashboard.labels) | nindent 2 }}
data:
  emdis-bridge.json: | {{- .Files.Get "files/dashboard.json" | nindent 4 }}
{{- end }}
