apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: orgplan
  annotations:
    # Any controller must allow as much: large problems, and replies that take a whole solve.
    nginx.ingress.kubernetes.io/proxy-body-size: 128m
    nginx.ingress.kubernetes.io/proxy-read-timeout: "600"
spec:
  tls:
    - {hosts: [orgplan.example.com], secretName: orgplan-ingress-tls}
  rules:
    - host: orgplan.example.com
      http:
        paths:
          - path: /
            pathType: Prefix
            backend: {service: {name: orgplan-gateway, port: {name: http}}}
