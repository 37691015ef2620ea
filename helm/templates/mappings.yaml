{{- $files := include "bridge.mappingFiles" . | fromJson -}}
{{- if .Values.mappings.existingConfigMap -}}
{{- if $files }}{{ fail "Give the mappings either as text or in mappings.existingConfigMap, not both." }}{{ end -}}
{{- if not .Values.mappings.existingFiles }}{{ fail "List the ConfigMap's files in mappings.existingFiles, such as partners/XB.yaml." }}{{ end -}}
{{- else -}}
{{- if .Values.mappings.existingFiles }}{{ fail "mappings.existingFiles needs mappings.existingConfigMap." }}{{ end -}}
{{- $data := dict -}}
{{- range $path, $text := $files }}{{ $_ := set $data (replace "/" "." $path) $text }}{{ end -}}
apiVersion: v1
kind: ConfigMap
metadata: {{- include "bridge.metadata" (dict "root" . "suffix" "-mappings") | nindent 2 }}
data: {{- toYaml $data | nindent 2 }}
{{ end -}}
