apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - evpp
  - dsm
  - grouping
  - scheduling
  - qualification
  - gateway.yaml
  - worker.yaml
  - network-policies.yaml
labels:
  - pairs: {app.kubernetes.io/part-of: orgplan}
    includeTemplates: true
patches:
  - path: every-server.yaml
    target: {kind: Deployment}
  - path: every-caller.yaml
    target: {kind: Deployment, labelSelector: orgplan/tier=caller}
