apiVersion: apps/v1
kind: Deployment
metadata:
  name: orgplan-gateway
  labels: {app.kubernetes.io/name: orgplan-gateway, orgplan/tier: caller}
spec:
  replicas: 2
  selector:
    matchLabels: {app.kubernetes.io/name: orgplan-gateway}
  template:
    metadata:
      labels: {app.kubernetes.io/name: orgplan-gateway, orgplan/tier: caller}
    spec:
      containers:
        - name: orgplan
          args: [serve, gateway]
          ports:
            - {name: http, containerPort: 8080}
            - {name: grpc, containerPort: 50050}
          env:
            - name: ORGPLAN_API_KEYS
              valueFrom: {secretKeyRef: {name: orgplan-keys, key: api-keys}}
            - name: ORGPLAN_LIMITS
              value: '{"time_limit_seconds": 300, "requests_per_second": 100, "request_burst": 200}'
---
apiVersion: v1
kind: Service
metadata:
  name: orgplan-gateway
spec:
  selector: {app.kubernetes.io/name: orgplan-gateway}
  ports:
    - {name: http, port: 8080, targetPort: http}
    - {name: grpc, port: 50050, targetPort: grpc, appProtocol: grpc}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: orgplan-gateway
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: orgplan-gateway}
