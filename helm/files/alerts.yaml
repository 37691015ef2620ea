# Prometheus rules. Every replica reports the same gauges, hence `max`. docs/reference/runbook.md has a section for each alert.
groups:
  - name: emdis-bridge
    rules:
      - alert: EmdisBridgeDown
        expr: |-
          max by (namespace, job) (max_over_time(emdis_bridge_database_up[1d]))
          unless max by (namespace, job) (emdis_bridge_database_up)
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: 'No replica of the gateway answers a scrape.'
          description: >-
            Nothing is carried meanwhile, and nothing is lost. Read the last lines of the log, where a start that
            failed names its cause. If the gateway runs, check the way from Prometheus to /metrics.
          runbook: docs/reference/runbook.md#emdisbridgedown
      - alert: EmdisBridgeDatabaseDown
        expr: min by (namespace, job) (emdis_bridge_database_up) == 0
        for: 30s
        labels:
          severity: critical
        annotations:
          summary: 'The gateway cannot use Postgres.'
          description: >-
            Files stay in the spool and messages at WMDA. Check the server, its disk, its connection limit and
            DATABASE_URL. Work resumes by itself.
          runbook: docs/reference/runbook.md#emdisbridgedatabasedown
      - alert: EmdisBridgeMessagesHeld
        expr: max by (namespace, job, code, partner) (emdis_bridge_held_by_code) > 0
        labels:
          severity: critical
        annotations:
          summary: '{{ $value }} messages of partner {{ $labels.partner }} are held with {{ $labels.code }}.'
          description: >-
            A patient may be waiting for them. Open the console or /health/status, follow the runbook entry of the
            code, and retry or discard each message.
          runbook: docs/reference/runbook.md#emdisbridgemessagesheld
      - alert: EmdisBridgeBacklogStalled
        expr: max by (namespace, job, queue, partner) (emdis_bridge_backlog_stalled_messages) > 0
        for: 15s
        labels:
          severity: critical
        annotations:
          summary: 'Queue {{ $labels.queue }} of partner {{ $labels.partner }} is not moving.'
          description: >-
            Its first message has been pending for 45 seconds, or for 15 minutes if the hub fetches by HTTP.
            /health/status says why. Mend that cause, and the queue goes on by itself.
          runbook: docs/reference/runbook.md#emdisbridgebacklogstalled
      - alert: EmdisBridgeBacklogOld
        expr: max by (namespace, job, queue) (emdis_bridge_backlog_oldest_age_seconds) > 1800
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: 'Queue {{ $labels.queue }} is more than half an hour behind.'
          description: >-
            If it is not stalled, messages come faster than they leave. Look at the latency of WMDA and the load on
            Postgres. A higher WMDA_CONCURRENCY helps if WMDA is slow and answers no 429.
          runbook: docs/reference/runbook.md#emdisbridgebacklogold
      - alert: EmdisBridgePollsStopped
        expr: |-
          time() - max by (namespace, job) (emdis_bridge_last_poll_timestamp_seconds)
          > max by (namespace, job) (emdis_bridge_poll_interval_seconds) + 45
        for: 30s
        labels:
          severity: critical
        annotations:
          summary: 'Polls of WMDA have stopped succeeding.'
          description: >-
            Partners' requests and cancellations stay at WMDA meanwhile. Mend the trouble that /health/status names.
            If it names none, restart the gateway.
          runbook: docs/reference/runbook.md#emdisbridgepollsstopped
      - alert: EmdisBridgeTrouble
        expr: max by (namespace, job, subject, code) (emdis_bridge_troubles) > 0
        for: 1m
        labels:
          severity: warning
        annotations:
          summary: '{{ $labels.subject }} fails with {{ $labels.code }}.'
          description: >-
            The gateway keeps trying. /health/status has the cause, and the runbook entry of the code says whether to
            wait or to mend something.
          runbook: docs/reference/runbook.md#emdisbridgetrouble
      - alert: EmdisBridgeSequenceGap
        expr: time() - max by (namespace, job) (emdis_bridge_last_sequence_gap_timestamp_seconds) < 86400
        labels:
          severity: critical
        annotations:
          summary: 'Messages from WMDA are missing.'
          description: >-
            One may be a cancellation. Give WMDA the numbers under sequenceGaps in /health/status, ask who sent them,
            and have them sent again. The alert ends a day after the last gap.
          runbook: docs/reference/runbook.md#emdisbridgesequencegap
      - alert: EmdisBridgeInDoubt
        expr: time() - max by (namespace, job) (emdis_bridge_last_in_doubt_timestamp_seconds) < 86400
        labels:
          severity: warning
        annotations:
          summary: 'A partner may have had a message twice.'
          description: >-
            An attempt had no known outcome, so the gateway repeated it. Do not send it again. Find each with
            `emdis-bridge messages list --in-doubt`, tell the partner that it is meant once, then run
            `emdis-bridge messages clear-doubt ID`. The alert ends with that, or a day after the last one.
          runbook: docs/reference/runbook.md#emdisbridgeindoubt
      - alert: EmdisBridgeWaitingLong
        expr: max by (namespace, job) (emdis_bridge_waiting_oldest_age_seconds{queue!="upload"}) > 3600
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: 'A message has been waiting for more than an hour.'
          description: >-
            It stays behind a held message, or needs a call to WMDA that has not ended. Search for the state waiting
            in the console, and deal with the entry that its cause names.
          runbook: docs/reference/runbook.md#emdisbridgewaitinglong
      - alert: EmdisBridgeWmdaSlow
        expr: |-
          histogram_quantile(0.95, sum by (namespace, job, service, le) (
            rate(emdis_bridge_wmda_request_duration_seconds_bucket{service!="upload"}[10m])
          )) > 10
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: "WMDA's {{ $labels.service }} service takes more than 10 seconds for one call in twenty."
          description: >-
            A message whose call outlasts WMDA_TIMEOUT_MS is sent again in doubt. Check the network, tell WMDA, and
            raise that setting if calls come near it.
          runbook: docs/reference/runbook.md#emdisbridgewmdaslow
      - alert: EmdisBridgeFilesUncollected
        expr: |-
          max by (namespace, job, partner) (emdis_bridge_uncollected_files + emdis_bridge_uncollected_legacy_files) > 0
        labels:
          severity: critical
        annotations:
          summary: 'The hub or the old ECS has not collected {{ $value }} files of partner {{ $labels.partner }}.'
          description: >-
            Their senders believe that they have arrived. /health/status names the folder. Check that its reader runs,
            and that it can read and remove files there.
          runbook: docs/reference/runbook.md#emdisbridgefilesuncollected
      - alert: EmdisBridgeRequestsUnacknowledged
        expr: max by (namespace, job, partner) (emdis_bridge_unacknowledged_requests) > 0
        labels:
          severity: warning
        annotations:
          summary: 'Partner {{ $labels.partner }} has not acknowledged {{ $value }} requests.'
          description: >-
            The console lists them as overdue. Ask the partner whether they arrived.
          runbook: docs/reference/runbook.md#emdisbridgerequestsunacknowledged
