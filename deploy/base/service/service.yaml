apiVersion: apps/v1
kind: Deployment
metadata:
  name: orgplan
spec:
  template:
    spec:
      containers:
        - name: orgplan
          ports:
            - {name: grpc, containerPort: 50051}
          env:
            - {name: ORGPLAN_PORT, value: "50051"}
            - {name: ORGPLAN_SOLVER_PROCESSES, value: "2"}
            # Two of these and the server fit under the pod's limit, so a large problem costs one request.
            - {name: ORGPLAN_SOLVER_MEMORY_MB, value: "2560"}
            - name: SERVICE_KEY
              valueFrom: {secretKeyRef: {name: orgplan-keys, key: service-key}}
            - {name: ORGPLAN_API_KEYS, value: gateway=$(SERVICE_KEY)}
          resources:
            requests: {cpu: "1", memory: 2Gi}
            limits: {cpu: "2", memory: 6Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: orgplan
spec:
  # Headless, so that callers see every pod and spread their calls.
  clusterIP: None
  ports:
    - {name: grpc, port: 50051, targetPort: grpc, appProtocol: grpc}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: orgplan
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {orgplan/tier: service}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: orgplan
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: orgplan}
  minReplicas: 1
  maxReplicas: 10
  metrics:
    - type: Resource
      resource: {name: cpu, target: {type: Utilization, averageUtilization: 70}}
  behavior:
    # One solve fills a pod's processors for seconds; that alone is no reason for another pod.
    scaleUp: {stabilizationWindowSeconds: 60}
    scaleDown: {stabilizationWindowSeconds: 600}
