apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: orgplan
spec:
  groups:
    - name: orgplan
      rules:
        - alert: OrgplanServerDown
          expr: max by (job) (up{job=~"orgplan-.*"}) == 0
          for: 5m
          labels: {severity: critical}
          annotations: {summary: "No replica of {{ $labels.job }} answers."}
        - alert: OrgplanNoSolver
          expr: sum by (job) (orgplan_solver_processes) == 0
          for: 10m
          labels: {severity: critical}
          annotations: {summary: "{{ $labels.job }} has no warm solver process; read its log."}
        - alert: OrgplanErrors
          expr: >-
            sum by (job) (rate(orgplan_requests_total{code=~"INTERNAL|UNAVAILABLE"}[10m]))
            / sum by (job) (rate(orgplan_requests_total[10m])) > 0.02
          for: 10m
          labels: {severity: critical}
          annotations: {summary: "Over 2% of the requests to {{ $labels.job }} fail."}
        - alert: OrgplanSolversLost
          expr: sum by (job, reason) (increase(orgplan_solver_restarts_total{reason=~"crash|memory"}[30m])) > 3
          labels: {severity: warning}
          annotations: {summary: "{{ $labels.job }} keeps losing solver processes: {{ $labels.reason }}."}
        - alert: OrgplanSolverQueueSlow
          expr: max by (job) (orgplan_solver_queue_age_seconds) > 60
          for: 10m
          labels: {severity: warning}
          annotations: {summary: "Requests wait over a minute for {{ $labels.job }}; it needs more replicas."}
        - alert: OrgplanJobStoreDown
          expr: max(orgplan_job_store_up) == 0
          for: 2m
          labels: {severity: critical}
          annotations: {summary: "No gateway reaches the job store."}
        - alert: OrgplanJobsStuck
          expr: max(orgplan_job_queue_age_seconds) > 900 unless sum(rate(orgplan_jobs_finished_total[15m])) > 0
          for: 5m
          labels: {severity: critical}
          annotations: {summary: "Jobs are waiting, and none has finished for 15 minutes."}
