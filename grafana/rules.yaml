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
      - alert: SiteCriticalAlert
        expr: headgate_active_alerts{severity="critical"} > 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.site }} has a critical alert."
          action: "Read the alert in the console. It gives the cause and the remedy."
      - alert: SiteHandedBack
        expr: headgate_site_control{state="handed_back"} == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.site }} has handed its plant back to the PLC."
          action: "Check that the PLC has the plant. Read the cause in the console, and restore the missing input."
      - alert: SiteCutOff
        expr: headgate_site_control{state="link_down"} == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "The set-points of {{ $labels.site }} do not reach its plant."
          action: "Check that the PLC has the plant. Read the sink's problem in the console."
      - alert: SiteUnconfirmed
        expr: headgate_site_control{state="unconfirmed"} == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.site }} is automatic, but no sink reports to it."
          action: "Start its sink, or switch the site to advisory."
      - alert: LinkDown
        expr: headgate_link_up == 0
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "The {{ $labels.role }} {{ $labels.link }} of {{ $labels.site }} is down."
          action: "Read the link's problem in the console. Check the connector, the network and the device."
      - alert: WebhookFailing
        expr: headgate_webhook_failing == 1
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot send alerts to its webhook."
          action: "Read the cause in the log. The alerts wait, so watch the console meanwhile."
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
        # The second half finds a count that was above 0 at its first scrape, where increase sees no change.
        expr: >-
          increase(headgate_dead_letters_total[15m]) > 0
          or (headgate_dead_letters_total > 0 unless headgate_dead_letters_total offset 15m)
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
