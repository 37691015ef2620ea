{{/* The mapping files' text, by path. */}}
{{- define "bridge.mappingFiles" -}}
{{- $files := dict -}}
{{- with .Values.mappings.local }}{{ $_ := set $files "local.yaml" . }}{{ end -}}
{{- range $folder := list "partners" "profiles" -}}
{{- range $name, $text := get $.Values.mappings $folder -}}
{{- $_ := set $files (printf "%s/%s.yaml" $folder $name) $text -}}
{{- end -}}
{{- end -}}
{{- toJson $files -}}
{{- end -}}

{{/* A call in progress may be a login, the call, and both again after a 401. Its result is then committed. */}}
{{- define "bridge.graceSeconds" -}}
{{- $wmda := .Values.settings.WMDA_TIMEOUT_MS | default 30000 | int64 -}}
{{- $database := .Values.settings.BRIDGE_DATABASE_TIMEOUT_MS | default 30000 | int64 -}}
{{- .Values.terminationGracePeriodSeconds | default (add 10 (div (add (mul 4 $wmda) $database) 1000)) | int64 -}}
{{- end -}}

{{- define "bridge.env" -}}
- { name: HOST, value: 0.0.0.0 }
- { name: PORT, value: "3000" }
- { name: BRIDGE_MAPPINGS_DIR, value: /etc/emdis-bridge/mappings }
{{- if .Values.spool.volume }}
- { name: BRIDGE_SPOOL_DIR, value: /var/spool/emdis }
{{- else }}
{{- /* For the adapter command's files. The chart has no embedded Postgres. */}}
- { name: BRIDGE_DATA_DIR, value: /tmp }
{{- end }}
{{- if .Values.legacySpool.volume }}
- { name: BRIDGE_LEGACY_SPOOL_DIR, value: /var/spool/emdis-legacy }
{{- end }}
{{- range $variable, $source := .Values.secrets }}
{{- if $source }}
- { name: {{ $variable }}_FILE, value: /etc/emdis-bridge/secrets/{{ $variable }} }
{{- end }}
{{- end }}
{{- range $variable, $value := .Values.settings }}
{{- /* `quote` alone would write a large number as 6.7108864e+07. */}}
{{- $text := ternary $value (toJson $value) (kindIs "string" $value) }}
{{- if and $text (not (kindIs "invalid" $value)) }}
- { name: {{ quote $variable }}, value: {{ toJson $text }} }
{{- end }}
{{- end }}
{{- with .Values.extraEnv }}
{{ toYaml . }}
{{- end }}
{{- end -}}

{{- define "bridge.mounts" -}}
- { name: mappings, mountPath: /etc/emdis-bridge/mappings, readOnly: true }
- { name: secrets, mountPath: /etc/emdis-bridge/secrets, readOnly: true }
- { name: tmp, mountPath: /tmp }
{{- if .Values.spool.volume }}
- { name: spool, mountPath: /var/spool/emdis, subPath: {{ quote .Values.spool.subPath }} }
{{- end }}
{{- if .Values.legacySpool.volume }}
- { name: legacy-spool, mountPath: /var/spool/emdis-legacy, subPath: {{ quote .Values.legacySpool.subPath }} }
{{- end }}
{{- range $index, $mount := .Values.secretMounts }}
- { name: secret-{{ $index }}, mountPath: {{ quote $mount.mountPath }}, readOnly: true }
{{- end }}
{{- with .Values.extraVolumeMounts }}
{{ toYaml . }}
{{- end }}
{{- end -}}

{{- define "bridge.volumes" -}}
- name: mappings
  configMap:
    {{- with .Values.mappings.existingConfigMap }}
    name: {{ quote . }}
    items:
      {{- range prepend $.Values.mappings.existingFiles "local.yaml" | uniq }}
      - { key: {{ base . | quote }}, path: {{ quote . }} }
      {{- end }}
    {{- else }}
    name: {{ include "bridge.name" . }}-mappings
    {{- with include "bridge.mappingFiles" . | fromJson }}
    items:
      {{- range $path, $_ := . }}
      - { key: {{ replace "/" "." $path | quote }}, path: {{ quote $path }} }
      {{- end }}
    {{- end }}
    {{- end }}
- name: secrets
  projected:
    sources:
      {{- range $variable, $source := .Values.secrets }}
      {{- if $source }}
      - secret:
          name: {{ $source.name | default $.Values.existingSecret | quote }}
          items: [{ key: {{ quote $source.key }}, path: {{ quote $variable }} }]
      {{- end }}
      {{- end }}
- name: tmp
  emptyDir: { sizeLimit: {{ quote .Values.tmpSizeLimit }} }
{{- range $name, $spool := dict "spool" .Values.spool "legacy-spool" .Values.legacySpool }}
{{- with $spool.volume }}
- name: {{ $name }}
  {{- toYaml . | nindent 2 }}
{{- end }}
{{- end }}
{{- range $index, $mount := .Values.secretMounts }}
- { name: secret-{{ $index }}, secret: { secretName: {{ quote $mount.name }} } }
{{- end }}
{{- with .Values.extraVolumes }}
{{ toYaml . }}
{{- end }}
{{- end -}}
