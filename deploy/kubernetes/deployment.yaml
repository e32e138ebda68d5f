apiVersion: apps/v1
kind: Deployment
metadata:
  name: keyledger
spec:
  replicas: 3
  strategy:
    rollingUpdate: { maxUnavailable: 0, maxSurge: 1 }
  selector:
    matchLabels: { app.kubernetes.io/name: keyledger }
  template:
    metadata:
      labels: { app.kubernetes.io/name: keyledger }
    spec:
      # The drain delay, the longest request, and the last usage flush.
      terminationGracePeriodSeconds: 70
      automountServiceAccountToken: false
      # Service links would put variables that start with KEYLEDGER_ among the settings.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        fsGroup: 65532
        seccompProfile: { type: RuntimeDefault }
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/name: keyledger }
      containers:
        - name: keyledger
          image: keyledger
          args: [serve, "--listen=:8080", --drain-delay=10s, --log-json]
          env:
            - { name: KEYLEDGER_DATABASE_URL_FILE, value: /secrets/database-url }
            - { name: KEYLEDGER_NATS_URL_FILE, value: /secrets/nats-url }
            - { name: KEYLEDGER_ROOT_KEY_FILE, value: /secrets/root-key }
            - { name: KEYLEDGER_ENCRYPTION_KEYS_FILE, value: /secrets/encryption-keys }
          ports:
            - { name: http, containerPort: 8080 }
          # A node answers nothing while it migrates the database.
          startupProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 2
            failureThreshold: 300
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            periodSeconds: 2
            failureThreshold: 2
          # Not /readyz: a restart does not help a node that has lost Postgres.
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 5
          resources:
            requests: { cpu: 500m, memory: 1Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: secrets, mountPath: /secrets, readOnly: true }
            # `audit replay` and `audit review` need temporary files.
            - { name: tmp, mountPath: /tmp }
      volumes:
        - { name: tmp, emptyDir: {} }
        - name: secrets
          secret: { secretName: keyledger, defaultMode: 0440 }
