# Copy this folder, keep the components that you want, and set your image and host name.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: orgplan
resources: [../base]
components:
  - ../components/postgres
  - ../components/ingress
  - ../components/mutual-tls
  - ../components/monitoring
  - ../components/keda
images:
  - {name: orgplan, newName: registry.example.com/orgplan, newTag: 0.1.0}
patches:
  - target: {kind: Ingress}
    patch: |-
      - {op: replace, path: /spec/rules/0/host, value: plans.example.com}
      - {op: replace, path: /spec/tls/0/hosts/0, value: plans.example.com}
