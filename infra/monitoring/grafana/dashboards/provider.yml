apiVersion: 1
providers:
  - { name: GasStorage, type: file, options: { path: /etc/grafana/provisioning/dashboards } }
