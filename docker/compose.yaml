# One of everything, for a trial on one machine. Every port is published on loopback only.
# The example site has no real plant: the service simulated-plant makes up its readings, demand and prices.
#   export HEADGATE_TOKEN=... GRAFANA_PASSWORD=...
#   docker compose -f docker/compose.yaml up --build
services:
  kafka:
    image: apache/kafka:4.1.0
    restart: unless-stopped
    environment:
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: INSIDE://:19092,OUTSIDE://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: INSIDE://kafka:19092,OUTSIDE://localhost:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: INSIDE:PLAINTEXT,OUTSIDE:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: "1"
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      KAFKA_LOG_DIRS: /var/lib/kafka/data
    ports: ["127.0.0.1:9092:9092"]
    volumes: ["kafka:/var/lib/kafka/data"]
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-topics.sh, --bootstrap-server, "localhost:19092", --list]
      interval: 10s
      retries: 12

  registry:
    image: confluentinc/cp-schema-registry:8.0.0
    restart: unless-stopped
    depends_on: {kafka: {condition: service_healthy}}
    environment:
      SCHEMA_REGISTRY_HOST_NAME: registry
      SCHEMA_REGISTRY_LISTENERS: http://0.0.0.0:8081
      SCHEMA_REGISTRY_KAFKASTORE_BOOTSTRAP_SERVERS: PLAINTEXT://kafka:19092
      SCHEMA_REGISTRY_SCHEMA_COMPATIBILITY_LEVEL: full_transitive
    ports: ["127.0.0.1:8081:8081"]
    healthcheck:
      test: [CMD, bash, -c, "</dev/tcp/localhost/8081"]
      interval: 10s
      retries: 12

  connect:
    image: confluentinc/cp-kafka-connect:8.0.0
    restart: unless-stopped
    depends_on: {registry: {condition: service_healthy}}
    environment:
      CONNECT_BOOTSTRAP_SERVERS: kafka:19092
      CONNECT_GROUP_ID: headgate.connect
      CONNECT_REST_ADVERTISED_HOST_NAME: connect
      CONNECT_CONFIG_STORAGE_TOPIC: headgate.connect-configs
      CONNECT_OFFSET_STORAGE_TOPIC: headgate.connect-offsets
      CONNECT_STATUS_STORAGE_TOPIC: headgate.connect-status
      CONNECT_CONFIG_STORAGE_REPLICATION_FACTOR: "1"
      CONNECT_OFFSET_STORAGE_REPLICATION_FACTOR: "1"
      CONNECT_STATUS_STORAGE_REPLICATION_FACTOR: "1"
      CONNECT_KEY_CONVERTER: org.apache.kafka.connect.storage.StringConverter
      CONNECT_VALUE_CONVERTER: org.apache.kafka.connect.converters.ByteArrayConverter
      CONNECT_PLUGIN_PATH: /plugins
      CONNECT_CONFIG_PROVIDERS: env
      CONNECT_CONFIG_PROVIDERS_ENV_CLASS: org.apache.kafka.common.config.provider.EnvVarConfigProvider
    ports: ["127.0.0.1:8083:8083"]
    # Made by ./mvnw package.
    volumes: ["../connectors/target/headgate-connectors:/plugins/headgate:ro"]

  headgate:
    build: {context: .., dockerfile: docker/Dockerfile}
    depends_on: {registry: {condition: service_healthy}}
    restart: unless-stopped
    stop_grace_period: 60s
    command:
      - run
      - --bootstrap=kafka:19092
      - --registry=http://registry:8081
      - --data=/data
      - --console-host=0.0.0.0
      - --console-port=8080
      - --metrics-host=0.0.0.0
      - --metrics-port=9464
      - /sites/network.yaml
    environment:
      HEADGATE_TOKEN: ${HEADGATE_TOKEN:?Set HEADGATE_TOKEN to 16 or more random characters}
      HEADGATE_WEBHOOK: ${HEADGATE_WEBHOOK:-}
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["headgate:/data", "../examples:/sites:ro"]
    # Not /health, which also fails while a plant's link is down.
    healthcheck:
      test:
        - CMD
        - bash
        - -c
        - exec 3<>/dev/tcp/127.0.0.1/8080 && printf 'GET /live HTTP/1.0\r\n\r\n' >&3 && head -n 1 <&3 | grep -q ' 200'
      interval: 10s
      retries: 12

  # Remove this service and the example site before you connect a real plant.
  simulated-plant:
    build: {context: .., dockerfile: docker/Dockerfile}
    depends_on: {headgate: {condition: service_healthy}}
    restart: unless-stopped
    entrypoint: [java, -Xmx128m, -cp, /opt/headgate/headgate.jar, io.headgate.app.cli.TrialPlant]
    command:
      - --bootstrap=kafka:19092
      - --registry=http://registry:8081
      - /sites/network.yaml
    volumes: ["../examples:/sites:ro"]

  prometheus:
    image: prom/prometheus:v3.5.0
    restart: unless-stopped
    command: [--config.file=/etc/headgate/prometheus.yaml, --storage.tsdb.path=/prometheus]
    ports: ["127.0.0.1:9090:9090"]
    volumes: ["../grafana:/etc/headgate:ro", "prometheus:/prometheus"]

  alertmanager:
    image: prom/alertmanager:v0.28.1
    restart: unless-stopped
    command: [--config.file=/etc/headgate/alertmanager.yaml, --storage.path=/alertmanager, --cluster.listen-address=]
    ports: ["127.0.0.1:9093:9093"]
    volumes: ["../grafana:/etc/headgate:ro", "alertmanager:/alertmanager"]

  grafana:
    image: grafana/grafana:12.1.0
    restart: unless-stopped
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?Set GRAFANA_PASSWORD}
    ports: ["127.0.0.1:3000:3000"]
    volumes: ["../grafana/provisioning:/etc/grafana/provisioning:ro", "../grafana/dashboards:/etc/grafana/headgate:ro"]

volumes:
  kafka: {}
  headgate: {}
  prometheus: {}
  alertmanager: {}
