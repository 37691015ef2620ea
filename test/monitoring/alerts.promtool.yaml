# Run with `promtool test rules test/monitoring/alerts.promtool.yaml`. `npm test` does not, since it needs Prometheus.
rule_files: [../../helm/files/alerts.yaml]
evaluation_interval: 15s
tests:
  - name: two replicas raise one alert for the same held messages, and it ends with them
    interval: 15s
    input_series:
      - {
          series: 'emdis_bridge_held_by_code{job="a",instance="1",code="DONOR_UNKNOWN",partner="XB"}',
          values: 2x4 stale,
        }
      - {
          series: 'emdis_bridge_held_by_code{job="a",instance="2",code="DONOR_UNKNOWN",partner="XB"}',
          values: 2x4 stale,
        }
    promql_expr_test:
      - {
          expr: 'count(ALERTS{alertname="EmdisBridgeMessagesHeld",alertstate="firing"})',
          eval_time: 15s,
          exp_samples: [{ value: 1 }],
        }
      - { expr: ALERTS, eval_time: 2m, exp_samples: [] }

  - name: one replica that goes away is no outage, but the last one is
    interval: 15s
    input_series:
      - { series: 'emdis_bridge_database_up{job="a",instance="1"}', values: 1x4 stale }
      - { series: 'emdis_bridge_database_up{job="a",instance="2"}', values: 1x20 stale }
    promql_expr_test:
      - { expr: ALERTS, eval_time: 4m, exp_samples: [] }
      - {
          expr: 'count(ALERTS{alertname="EmdisBridgeDown",alertstate="firing"})',
          eval_time: 7m,
          exp_samples: [{ value: 1 }],
        }

  - name: polls stop after two minutes
    interval: 15s
    input_series:
      - { series: 'emdis_bridge_last_poll_timestamp_seconds{job="a"}', values: 0+15x8 120x20 }
      - { series: 'emdis_bridge_poll_interval_seconds{job="a"}', values: 30x30 }
    promql_expr_test:
      - { expr: ALERTS, eval_time: 3m, exp_samples: [] }
      - {
          expr: 'count(ALERTS{alertname="EmdisBridgePollsStopped",alertstate="firing"})',
          eval_time: 4m,
          exp_samples: [{ value: 1 }],
        }

  - name: changes that wait for a DIFF file raise nothing
    interval: 1m
    input_series:
      - { series: 'emdis_bridge_waiting_oldest_age_seconds{job="a",queue="upload"}', values: 7200x20 }
    promql_expr_test:
      - { expr: ALERTS, eval_time: 15m, exp_samples: [] }
