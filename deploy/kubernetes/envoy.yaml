apiVersion: apps/v1
kind: Deployment
metadata:
  name: equicore-envoy
spec:
  replicas: 2
  selector:
    matchLabels: { app.kubernetes.io/name: equicore-envoy }
  template:
    metadata:
      labels: { app.kubernetes.io/name: equicore-envoy }
    spec:
      automountServiceAccountToken: false
      terminationGracePeriodSeconds: 75
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        fsGroup: 65532
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: envoy
          image: envoyproxy/envoy:v1.40.0
          command: [bash, /etc/envoy/run.sh, --config-path, /etc/envoy/envoy.yaml, --concurrency, "2"]
          env:
            - { name: DRAIN_DELAY_SECONDS, value: "10" }
            - { name: DRAIN_SECONDS, value: "60" }
          ports:
            - { name: https, containerPort: 8443 }
          readinessProbe:
            tcpSocket: { port: https }
            periodSeconds: 2
          resources:
            requests: { cpu: 500m, memory: 2Gi }
            limits: { memory: 2Gi }
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: config, mountPath: /etc/envoy, readOnly: true }
            - { name: tls, mountPath: /etc/tls, readOnly: true }
      volumes:
        - name: config
          configMap: { name: equicore-envoy }
        - name: tls
          secret: { secretName: equicore-tls, defaultMode: 288 } # 0440
---
apiVersion: v1
kind: Service
metadata:
  name: equicore
spec:
  selector: { app.kubernetes.io/name: equicore-envoy }
  ports:
    - { name: https, port: 443, targetPort: https }
