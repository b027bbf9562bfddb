apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources: [scraping.yaml, alerts.yaml]
configMapGenerator:
  - name: orgplan-dashboard
    files: [orgplan.json=dashboard.json]
    options:
      labels: {grafana_dashboard: "1"}
