apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../service]
nameSuffix: -evpp
labels:
  - pairs: {app.kubernetes.io/name: orgplan-evpp, orgplan/tier: service}
    includeSelectors: true
patches:
  - target: {kind: Deployment}
    patch: |-
      - {op: add, path: /spec/template/spec/containers/0/args, value: [serve, evpp]}
