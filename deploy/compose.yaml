# The whole system on one machine, with no passwords, published on loopback only:
#   docker compose -f deploy/compose.yaml up --build
# Flink is on port 8081, Grafana on 3000, Prometheus on 9090 and Mosquitto on 1883.
# FRESHET_FLEET names another fleet file. The fleet is simulated unless you set
#   FRESHET_GATEWAY='--mqtt mqtt://mosquitto'
name: freshet

x-fleet: &fleet ${FRESHET_FLEET:-./examples/warehouse.yaml}:/etc/freshet/fleet.yaml:ro

x-flink: &flink
  build: {context: .., dockerfile: deploy/Dockerfile, target: job}
  restart: unless-stopped
  volumes: [*fleet, "state:/state"]
  environment:
    FLINK_PROPERTIES: |
      jobmanager.rpc.address: jobmanager
      taskmanager.numberOfTaskSlots: 2
      heartbeat.interval: 1 s
      heartbeat.timeout: 5 s
      metrics.reporter.prometheus.factory.class: org.apache.flink.metrics.prometheus.PrometheusReporterFactory
      metrics.reporter.prometheus.port: 9249

services:
  kafka:
    image: apache/kafka:4.2.0
    restart: unless-stopped
    volumes: ["kafka:/var/lib/kafka/data"]
    environment:
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: PLAINTEXT://:9092,CONTROLLER://localhost:9093
      KAFKA_ADVERTISED_LISTENERS: PLAINTEXT://kafka:9092
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_LOG_DIRS: /var/lib/kafka/data
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-topics.sh, --bootstrap-server, "kafka:9092", --list]
      interval: 10s
      timeout: 20s
      retries: 12

  mosquitto:
    image: eclipse-mosquitto:2
    restart: unless-stopped
    command: mosquitto -c /mosquitto-no-auth.conf
    ports: ["127.0.0.1:1883:1883"]

  jobmanager:
    <<: *flink
    command: >-
      standalone-job --job-classname io.freshet.flink.FreshetJob
      /etc/freshet/fleet.yaml --kafka kafka:9092 --state /state --parallelism 2
    ports: ["127.0.0.1:8081:8081"]
    depends_on:
      kafka: {condition: service_healthy}

  # One runs the job, and the other is its spare.
  taskmanager:
    <<: *flink
    command: taskmanager
    deploy: {replicas: 2}
    depends_on: [jobmanager]

  gateway:
    build: {context: .., dockerfile: deploy/Dockerfile, target: tools}
    restart: unless-stopped
    command: gateway /etc/freshet/fleet.yaml --kafka kafka:9092 ${FRESHET_GATEWAY:---simulate --pace 100ms}
    volumes: [*fleet]
    depends_on:
      kafka: {condition: service_healthy}
      mosquitto: {condition: service_started}

  prometheus:
    image: prom/prometheus:v3.5.0
    restart: unless-stopped
    volumes:
      - ./monitoring/prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ./monitoring/alerts.yml:/etc/prometheus/alerts.yml:ro
    ports: ["127.0.0.1:9090:9090"]

  grafana:
    image: grafana/grafana:12.1.0
    restart: unless-stopped
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/freshet/dashboard.json
    volumes:
      - ./monitoring/grafana-datasource.yml:/etc/grafana/provisioning/datasources/freshet.yml:ro
      - ./monitoring/dashboard.json:/etc/freshet/dashboard.json:ro
    ports: ["127.0.0.1:3000:3000"]

volumes:
  kafka: {}
  state: {}
