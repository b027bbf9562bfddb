apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
patches:
  - path: certificate.yaml
    target: {kind: Deployment}
  - path: services.yaml
    target: {kind: Deployment, labelSelector: orgplan/tier=service}
  - path: callers.yaml
    target: {kind: Deployment, labelSelector: orgplan/tier=caller}
