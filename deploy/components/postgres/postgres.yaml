apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: orgplan-postgres
spec:
  serviceName: orgplan-postgres
  replicas: 1
  selector:
    matchLabels: {app.kubernetes.io/name: orgplan-postgres}
  template:
    metadata:
      labels: {app.kubernetes.io/name: orgplan-postgres, app.kubernetes.io/part-of: orgplan}
    spec:
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 999
        runAsGroup: 999
        fsGroup: 999
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: postgres
          image: postgres:17
          args: [-c, max_connections=400]
          ports:
            - {name: postgres, containerPort: 5432}
          env:
            - {name: POSTGRES_USER, value: orgplan}
            - {name: PGDATA, value: /var/lib/postgresql/data/orgplan}
            - name: POSTGRES_PASSWORD
              valueFrom: {secretKeyRef: {name: orgplan-database, key: password}}
          readinessProbe:
            exec: {command: [pg_isready, --username=orgplan, --host=127.0.0.1]}
            periodSeconds: 5
          resources:
            requests: {cpu: 500m, memory: 1Gi}
            limits: {cpu: "2", memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /var/lib/postgresql/data}
            - {name: sockets, mountPath: /var/run/postgresql}
            - {name: scratch, mountPath: /tmp}
      volumes:
        - {name: sockets, emptyDir: {}}
        - {name: scratch, emptyDir: {}}
  volumeClaimTemplates:
    - metadata: {name: data}
      spec:
        accessModes: [ReadWriteOnce]
        resources: {requests: {storage: 20Gi}}
---
apiVersion: v1
kind: Service
metadata:
  name: orgplan-postgres
spec:
  clusterIP: None
  selector: {app.kubernetes.io/name: orgplan-postgres}
  ports:
    - {name: postgres, port: 5432, targetPort: postgres}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: orgplan-postgres
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: orgplan-postgres}
  policyTypes: [Ingress]
  ingress:
    - from: [{podSelector: {matchLabels: {orgplan/tier: caller}}}]
      ports: [{port: 5432}]
