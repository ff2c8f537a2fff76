apiVersion: 1
providers:
  - name: headgate
    folder: Headgate
    type: file
    options:
      path: /etc/grafana/headgate
