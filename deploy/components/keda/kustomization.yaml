apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources: [scaled-workers.yaml]
patches:
  - target: {kind: Deployment, name: orgplan-worker}
    patch: |-
      - {op: remove, path: /spec/replicas}
