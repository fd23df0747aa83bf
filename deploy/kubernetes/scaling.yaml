apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: equicore
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: equicore }
  minReplicas: 3
  maxReplicas: 12
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: { type: Utilization, averageUtilization: 50 }
  behavior:
    scaleDown: { stabilizationWindowSeconds: 600 }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: equicore
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: equicore }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: equicore-envoy
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: equicore-envoy }
