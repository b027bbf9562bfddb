apiVersion: apps/v1
kind: Deployment
metadata:
  name: every-service
spec:
  template:
    spec:
      containers:
        - name: orgplan
          env:
            - {name: ORGPLAN_TLS_CERT_FILE, value: /etc/orgplan/tls/tls.crt}
            - {name: ORGPLAN_TLS_KEY_FILE, value: /etc/orgplan/tls/tls.key}
            - {name: ORGPLAN_TLS_CLIENT_CA_FILE, value: /etc/orgplan/tls/ca.crt}
