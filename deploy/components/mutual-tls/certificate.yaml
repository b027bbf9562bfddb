apiVersion: apps/v1
kind: Deployment
metadata:
  name: every-server
spec:
  template:
    spec:
      containers:
        - name: orgplan
          volumeMounts:
            - {name: internal-tls, mountPath: /etc/orgplan/tls, readOnly: true}
      volumes:
        - {name: internal-tls, secret: {secretName: orgplan-internal-tls}}
