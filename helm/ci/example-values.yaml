# Registry XA with two partners and every option on. Replace the example.org hosts and the codes with your own.
image:
  repository: registry.example.org/emdis-bridge

settings:
  WMDA_TOKEN_URL: https://login.example.org/oauth2/token
  WMDA_CLIENT_ID: registry-xa
  WMDA_CONNECT_URL: https://connect.example.org/api/v2
  WMDA_CONNECT_RESOURCE: connect-resource
  WMDA_SEARCH_URL: https://search.example.org/api/v2
  WMDA_SEARCH_RESOURCE: search-resource
  BRIDGE_MAX_BYTES: 33554432

existingSecret: emdis-bridge
secrets:
  BRIDGE_ENCRYPTION_KEY: { key: encryption-key }

mappings:
  local: |
    hubCode: XA
    ion: 9991
    legalTerms: true
    profile: ours
  partners:
    XB: |
      hubCode: XB
      ion: 9992
    XC: |
      hubCode: XC
      ion: 9993
      transport: http
  profiles:
    ours: |
      extends: v2

spool:
  volume:
    persistentVolumeClaim: { claimName: emdis-spool }
legacySpool:
  volume:
    nfs: { server: files.example.org, path: /export/ecs }
podSecurityContext:
  supplementalGroups: [2000]

networkPolicy:
  enabled: true
  from:
    - namespaceSelector:
        matchLabels: { kubernetes.io/metadata.name: monitoring }
    - podSelector:
        matchLabels: { app.kubernetes.io/name: emdis-hub }
  egress:
    - ports: [{ port: 443 }, { port: 5432 }]

serviceMonitor:
  enabled: true
prometheusRule:
  enabled: true
dashboard:
  enabled: true
