apiVersion: apps/v1
kind: Deployment
metadata:
  name: equicore
spec:
  selector:
    matchLabels: { app.kubernetes.io/name: equicore }
  strategy:
    rollingUpdate: { maxUnavailable: 0, maxSurge: 1 }
  minReadySeconds: 40 # DNS may cache for 30 s, and Envoy must find a new replica before an old one goes
  template:
    metadata:
      labels: { app.kubernetes.io/name: equicore }
      annotations: { prometheus.io/scrape: "true", prometheus.io/port: "9090" }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false # they would add EQUICORE_* variables of their own
      terminationGracePeriodSeconds: 75 # the drain's delay, the drain, and a little over
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        fsGroup: 10001
        seccompProfile: { type: RuntimeDefault }
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/name: equicore }
      containers:
        - name: equicore
          image: equicore
          env:
            # Envoy ends TLS, and the network policy admits only Envoy to this port.
            - { name: EQUICORE_ALLOW_PLAINTEXT, value: "true" }
            - { name: EQUICORE_TOKEN_FILE, value: /etc/equicore/tokens }
            - name: EQUICORE_HISTORY_URL
              valueFrom:
                secretKeyRef: { name: equicore-history, key: url }
            - { name: EQUICORE_HEALTH_LISTEN, value: "0.0.0.0:50052" }
            - { name: EQUICORE_METRICS_LISTEN, value: "0.0.0.0:9090" }
            - { name: EQUICORE_WORKERS, value: "2" }
            - { name: EQUICORE_MAX_MEMORY_BYTES, value: "2684354560" } # twice this and the idle server fit the limit below
            - { name: EQUICORE_DRAIN_DELAY_SECONDS, value: "5" }
            - { name: EQUICORE_DRAIN_SECONDS, value: "60" }
          ports:
            - { name: grpc, containerPort: 50051 }
            - { name: health, containerPort: 50052 }
            - { name: metrics, containerPort: 9090 }
          startupProbe: # long enough to compile the kernels for this node's processor
            grpc: { port: 50052 }
            periodSeconds: 2
            failureThreshold: 90
          readinessProbe:
            grpc: { port: 50052 }
            periodSeconds: 2
            timeoutSeconds: 5
          livenessProbe:
            grpc: { port: 50052 }
            periodSeconds: 15
            timeoutSeconds: 10
            failureThreshold: 6
          resources:
            requests: { cpu: "2", memory: 6Gi }
            limits: { memory: 6Gi }
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: tokens, mountPath: /etc/equicore, readOnly: true }
      volumes:
        - name: tokens
          secret: { secretName: equicore-tokens, defaultMode: 288 } # 0440
---
# Headless, so that Envoy sees each pod. A normal Service would pin its connection to one.
apiVersion: v1
kind: Service
metadata:
  name: equicore-replicas
spec:
  clusterIP: None
  selector: { app.kubernetes.io/name: equicore }
  ports:
    - { name: grpc, port: 50051, targetPort: grpc, appProtocol: kubernetes.io/h2c }
