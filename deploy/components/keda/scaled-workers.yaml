apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: orgplan-worker
spec:
  scaleTargetRef: {name: orgplan-worker}
  # Workers also recover lost jobs and delete old ones, so one always runs.
  minReplicaCount: 1
  maxReplicaCount: 10
  triggers:
    - type: prometheus
      metadata:
        serverAddress: http://prometheus-operated.monitoring.svc:9090
        # Every gateway reports the same figures. Running jobs count, so that a busy worker stays.
        query: max(orgplan_job_queue_depth) + max(orgplan_jobs_running)
        threshold: "20"
