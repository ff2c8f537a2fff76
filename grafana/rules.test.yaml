# promtool test rules grafana/rules.test.yaml
rule_files: [rules.yaml]
tests:
  - interval: 1m
    input_series:
      - {series: 'up{job="headgate",instance="a"}', values: 1 1 1 0x20}
    alert_rule_test:
      - {alertname: HeadgateDown, eval_time: 2m, exp_alerts: []}
      - alertname: HeadgateDown
        eval_time: 12m
        exp_alerts:
          - exp_labels: {job: headgate, instance: a, severity: critical}
            exp_annotations:
              summary: "a does not answer."
              action: "Start it again. Its sites move to another instance, if there is one, and set-points otherwise expire."
  - interval: 1m
    input_series:
      - {series: 'headgate_healthy', values: 1 1 1 0x20}
    alert_rule_test:
      - {alertname: HeadgateStuck, eval_time: 2m, exp_alerts: []}
      - alertname: HeadgateStuck
        eval_time: 12m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: "A stream makes no progress."
              action: "Read /health for the partition, then check the registry, the broker's disk and the log."
  - interval: 1m
    input_series:
      - {series: 'headgate_site_fallback{site="a"}', values: 0 0 0 1x20}
    alert_rule_test:
      - {alertname: SiteInFallback, eval_time: 2m, exp_alerts: []}
      - alertname: SiteInFallback
        eval_time: 12m
        exp_alerts:
          - exp_labels: {site: a, severity: critical}
            exp_annotations:
              summary: "a is not under optimised control."
              action: "Read the reason in the console. Restore the missing input, or run the plant by hand."
  - interval: 1m
    input_series:
      - {series: 'headgate_level{site="a",asset="t"}', values: 5 5 5 1x20}
      - {series: 'headgate_level_min{site="a",asset="t"}', values: 2x23}
    alert_rule_test:
      - {alertname: LevelOutsideLimits, eval_time: 2m, exp_alerts: []}
      - alertname: LevelOutsideLimits
        eval_time: 12m
        exp_alerts:
          - exp_labels: {site: a, asset: t, severity: critical}
            exp_annotations:
              summary: "t at a is outside its limits."
              action: "Check the instrument, then the pumps and any overrides."
  - interval: 1m
    input_series:
      - {series: 'headgate_data_age_seconds{site="a"}', values: 60 60 60 8000x20}
    alert_rule_test:
      - {alertname: SiteDataOld, eval_time: 2m, exp_alerts: []}
      - alertname: SiteDataOld
        eval_time: 12m
        exp_alerts:
          - exp_labels: {site: a, severity: warning}
            exp_annotations:
              summary: "a has a reading that is over two hours old."
              action: "Find the tag among the decision's inputs, and check its instrument and link."
  - interval: 1m
    input_series:
      - {series: 'headgate_dead_letters_total{topic="a"}', values: 0 0 0 1+1x20}
    alert_rule_test:
      - {alertname: DeadLetters, eval_time: 2m, exp_alerts: []}
      - alertname: DeadLetters
        eval_time: 12m
        exp_alerts:
          - exp_labels: {topic: a, severity: warning}
            exp_annotations:
              summary: "Records from a are being set aside."
              action: "Read the causes with headgate dead-letters, and mend the producer."
  - interval: 1m
    input_series:
      - {series: 'headgate_lag_records{group="a"}', values: 5 5 5 20000x20}
    alert_rule_test:
      - {alertname: LagHigh, eval_time: 2m, exp_alerts: []}
      - alertname: LagHigh
        eval_time: 12m
        exp_alerts:
          - exp_labels: {group: a, severity: warning}
            exp_annotations:
              summary: "The a group is falling behind."
              action: "Add an instance with that role, up to one for each partition."
