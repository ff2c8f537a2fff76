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
  - interval: 1m
    input_series:
      - {series: 'headgate_active_alerts{site="a",severity="critical"}', values: 0 0 0 2x20}
      - {series: 'headgate_active_alerts{site="b",severity="warning"}', values: 1x23}
    alert_rule_test:
      - {alertname: SiteCriticalAlert, eval_time: 2m, exp_alerts: []}
      - alertname: SiteCriticalAlert
        eval_time: 12m
        exp_alerts:
          - exp_labels: {site: a, severity: critical}
            exp_annotations:
              summary: "a has a critical alert."
              action: "Read the alert in the console. It gives the cause and the remedy."
  - interval: 1m
    input_series:
      - {series: 'headgate_site_control{site="a",state="handed_back"}', values: 0 0 0 1x20}
      - {series: 'headgate_site_control{site="b",state="advising"}', values: 1x23}
    alert_rule_test:
      - {alertname: SiteHandedBack, eval_time: 2m, exp_alerts: []}
      - alertname: SiteHandedBack
        eval_time: 12m
        exp_alerts:
          - exp_labels: {site: a, state: handed_back, severity: critical}
            exp_annotations:
              summary: "a has handed its plant back to the PLC."
              action: "Check that the PLC has the plant. Read the cause in the console, and restore the missing input."
  - interval: 1m
    input_series:
      - {series: 'headgate_site_control{site="a",state="link_down"}', values: 0 0 0 1x20}
      - {series: 'headgate_site_control{site="b",state="in_control"}', values: 1x23}
    alert_rule_test:
      - {alertname: SiteCutOff, eval_time: 2m, exp_alerts: []}
      - alertname: SiteCutOff
        eval_time: 12m
        exp_alerts:
          - exp_labels: {site: a, state: link_down, severity: critical}
            exp_annotations:
              summary: "The set-points of a do not reach its plant."
              action: "Check that the PLC has the plant. Read the sink's problem in the console."
  - interval: 1m
    input_series:
      - {series: 'headgate_site_control{site="a",state="unconfirmed"}', values: 0 0 0 1x20}
      - {series: 'headgate_site_control{site="b",state="in_control"}', values: 1x23}
    alert_rule_test:
      - {alertname: SiteUnconfirmed, eval_time: 2m, exp_alerts: []}
      - alertname: SiteUnconfirmed
        eval_time: 12m
        exp_alerts:
          - exp_labels: {site: a, state: unconfirmed, severity: warning}
            exp_annotations:
              summary: "a is automatic, but no sink reports to it."
              action: "Start its sink, or switch the site to advisory."
  - interval: 1m
    input_series:
      - {series: 'headgate_link_up{site="a",link="scada",role="source"}', values: 1 1 1 0x20}
      - {series: 'headgate_link_up{site="a",link="plc",role="sink"}', values: 1x23}
    alert_rule_test:
      - {alertname: LinkDown, eval_time: 2m, exp_alerts: []}
      - alertname: LinkDown
        eval_time: 12m
        exp_alerts:
          - exp_labels: {site: a, link: scada, role: source, severity: warning}
            exp_annotations:
              summary: "The source scada of a is down."
              action: "Read the link's problem in the console. Check the connector, the network and the device."
  - interval: 1m
    input_series:
      - {series: 'headgate_webhook_failing{instance="a"}', values: 0 0 0 1x20}
      - {series: 'headgate_webhook_failing{instance="b"}', values: 0x23}
    alert_rule_test:
      - {alertname: WebhookFailing, eval_time: 2m, exp_alerts: []}
      - alertname: WebhookFailing
        eval_time: 12m
        exp_alerts:
          - exp_labels: {instance: a, severity: critical}
            exp_annotations:
              summary: "a cannot send alerts to its webhook."
              action: "Read the cause in the log. The alerts wait, so watch the console meanwhile."
  # One dead letter: in a count that starts at 0, and in one that is already 1 when it is first scraped.
  - interval: 1m
    input_series:
      - {series: 'headgate_dead_letters_total{topic="a"}', values: 0 0 0 1x40}
      - {series: 'headgate_dead_letters_total{topic="b"}', values: _ _ _ 1x40}
      - {series: 'headgate_dead_letters_total{topic="c"}', values: 0x43}
    alert_rule_test:
      - {alertname: DeadLetters, eval_time: 2m, exp_alerts: []}
      - alertname: DeadLetters
        eval_time: 4m
        exp_alerts:
          - exp_labels: {topic: a, severity: warning}
            exp_annotations:
              summary: "Records from a are being set aside."
              action: "Read the causes with headgate dead-letters, and mend the producer."
          - exp_labels: {topic: b, severity: warning}
            exp_annotations:
              summary: "Records from b are being set aside."
              action: "Read the causes with headgate dead-letters, and mend the producer."
      - {alertname: DeadLetters, eval_time: 25m, exp_alerts: []}
