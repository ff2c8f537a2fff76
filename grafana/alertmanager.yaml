# Alerts show at localhost:9093. Nobody is told of them until the receiver below has a destination.
route:
  receiver: operators
  # One notification for a rule, however many sites it names.
  group_by: [alertname]
  group_wait: 30s
  group_interval: 5m
  repeat_interval: 4h
receivers:
  - name: operators
    # webhook_configs:
    #   - url: https://pager.example.org/hooks/KEY
    # email_configs:
    #   - {to: duty@example.org, from: headgate@example.org, smarthost: "mail.example.org:587"}
