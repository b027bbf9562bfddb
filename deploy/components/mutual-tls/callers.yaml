apiVersion: apps/v1
kind: Deployment
metadata:
  name: every-caller
spec:
  template:
    spec:
      containers:
        - name: orgplan
          env:
            - {name: ORGPLAN_SERVICE_CERT_FILE, value: /etc/orgplan/tls/tls.crt}
            - {name: ORGPLAN_SERVICE_KEY_FILE, value: /etc/orgplan/tls/tls.key}
            - {name: ORGPLAN_SERVICE_CA_FILE, value: /etc/orgplan/tls/ca.crt}
