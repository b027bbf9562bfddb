apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources: [postgres.yaml]
patches:
  - target: {kind: NetworkPolicy, name: orgplan-callers-to-database}
    patch: |-
      - op: add
        path: /spec/egress/0/to
        value: [{podSelector: {matchLabels: {app.kubernetes.io/name: orgplan-postgres}}}]
