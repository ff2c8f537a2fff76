groups:
  - name: headgate
    rules:
      - alert: HeadgateDown
        expr: up{job="headgate"} == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} does not answer."
          action: "Start it again. Its sites move to another instance, if there is one, and set-points otherwise expire."
      - alert: HeadgateStuck
        expr: headgate_healthy == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "A stream makes no progress."
          action: "Read /health for the partition, then check the registry, the broker's disk and the log."
      - alert: SiteInFallback
        expr: headgate_site_fallback == 1
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.site }} is not under optimised control."
          action: "Read the reason in the console. Restore the missing input, or run the plant by hand."
      - alert: LevelOutsideLimits
        expr: headgate_level < headgate_level_min or headgate_level > headgate_level_max
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.asset }} at {{ $labels.site }} is outside its limits."
          action: "Check the instrument, then the pumps and any overrides."
      - alert: SiteDataOld
        expr: headgate_data_age_seconds > 7200
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.site }} has a reading that is over two hours old."
          action: "Find the tag among the decision's inputs, and check its instrument and link."
      - alert: DeadLetters
        expr: increase(headgate_dead_letters_total[15m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "Records from {{ $labels.topic }} are being set aside."
          action: "Read the causes with headgate dead-letters, and mend the producer."
      - alert: LagHigh
        expr: max by (group) (headgate_lag_records) > 10000
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The {{ $labels.group }} group is falling behind."
          action: "Add an instance with that role, up to one for each partition."
