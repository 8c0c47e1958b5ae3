# For the Flink Kubernetes operator 1.15. Before applying it, set the image and Kafka's address, and:
#   kubectl create configmap freshet-fleet --from-file=fleet.yaml
#   kubectl create secret generic freshet-kafka --from-file=client.properties
# It also needs a ReadWriteMany volume claim named freshet-state.
apiVersion: flink.apache.org/v1beta1
kind: FlinkDeployment
metadata:
  name: freshet
spec:
  image: freshet-job:0.2.0
  flinkVersion: v2_2
  serviceAccount: flink
  # Native mode asks for a new pod only after one has died. Standalone mode can keep a spare.
  mode: standalone
  flinkConfiguration:
    taskmanager.numberOfTaskSlots: "2"
    heartbeat.interval: 1 s
    heartbeat.timeout: 5 s
    execution.checkpointing.interval: 10 s
    execution.checkpointing.dir: file:///state/checkpoints
    execution.checkpointing.savepoint-dir: file:///state/savepoints
    high-availability.type: kubernetes
    high-availability.storageDir: file:///state/ha
    metrics.reporter.prometheus.factory.class: org.apache.flink.metrics.prometheus.PrometheusReporterFactory
    metrics.reporter.prometheus.port: "9249"
  jobManager:
    resource: {cpu: 1, memory: 2048m}
  taskManager:
    replicas: 2
    resource: {cpu: 2, memory: 2048m}
  podTemplate:
    metadata:
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9249"
    spec:
      securityContext: {runAsUser: 9999, runAsNonRoot: true, fsGroup: 9999}
      containers:
        - name: flink-main-container
          ports:
            - {name: metrics, containerPort: 9249}
          volumeMounts:
            - {name: state, mountPath: /state}
            - {name: fleet, mountPath: /etc/freshet/fleet, readOnly: true}
            - {name: kafka, mountPath: /etc/freshet/kafka, readOnly: true}
      volumes:
        - {name: state, persistentVolumeClaim: {claimName: freshet-state}}
        - {name: fleet, configMap: {name: freshet-fleet}}
        - {name: kafka, secret: {secretName: freshet-kafka}}
  # After changing the fleet file or the secret, raise this number to restart from a savepoint.
  restartNonce: 1
  job:
    jarURI: local:///opt/freshet/freshet-job.jar
    entryClass: io.freshet.flink.FreshetJob
    # The operator would take the parallelism from the replicas, and so use up the spare.
    args:
      - /etc/freshet/fleet/fleet.yaml
      - --kafka=kafka:9092
      - --kafka-config=/etc/freshet/kafka/client.properties
      - --parallelism=2
    upgradeMode: savepoint
    state: running
