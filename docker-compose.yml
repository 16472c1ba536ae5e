# A whole deployment on one machine: docker compose up --build --scale processor=3
# The passwords are for trying it out. See docs/deployment.md.

x-millrace: &millrace
  build: .
  restart: unless-stopped
  stop_grace_period: 15s
  environment:
    KAFKA_BROKERS: kafka:19092
    DATABASE_URL: postgres://postgres:${POSTGRES_PASSWORD:-millrace}@postgres:5432/postgres
    INGEST_ADDRESS: 0.0.0.0:8080
    MILLRACE_TOKEN: ${MILLRACE_TOKEN:-millrace}
    MILLRACE_ADMIN_TOKEN: ${MILLRACE_ADMIN_TOKEN:-millrace}
    JAVA_OPTS: -Xmx512m
  volumes:
    - state:/var/lib/millrace   # Each process takes a directory of its own in there.
  depends_on: [kafka, postgres]
  healthcheck:
    test: [CMD, curl, --fail, --silent, "http://localhost:9090/readyz"]
    interval: 5s
    timeout: 3s
    start_period: 60s

services:
  kafka:
    # Not 4.3 or 4.4: see docs/guarantees.md.
    image: apache/kafka:4.2.0
    restart: unless-stopped
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: INSIDE://:19092,HOST://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: INSIDE://kafka:19092,HOST://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: INSIDE:PLAINTEXT,HOST:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: 0
    ports: ["127.0.0.1:9092:9092"]
    volumes: ["kafka:/var/lib/kafka/data"]
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-topics.sh, --bootstrap-server, "kafka:19092", --list]
      interval: 15s
      timeout: 15s
      start_period: 30s

  postgres:
    image: postgres:17.5
    restart: unless-stopped
    environment:
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-millrace}
    ports: ["127.0.0.1:5432:5432"]
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      # Over TCP, since the server that sets a new database up listens only on a socket file.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, postgres]
      interval: 5s

  producer:
    <<: *millrace
    command: [producer, /opt/millrace/examples/compose/pipeline.yaml, --admin, "0.0.0.0:9090"]
    ports: ["127.0.0.1:8080:8080"]

  processor:
    <<: *millrace
    command: [processor, /opt/millrace/examples/compose/pipeline.yaml, --admin, "0.0.0.0:9090"]
    ports: ["127.0.0.1::9090"]   # Any free port, so that there can be several.

  sink:
    <<: *millrace
    command: [sink, /opt/millrace/examples/compose/pipeline.yaml, --admin, "0.0.0.0:9090"]
    ports: ["127.0.0.1:9090:9090"]

  simulator:
    <<: *millrace
    command: [simulate, --to, "http://producer:8080", --records, "0", --rate, "100", --start, now,
              --disorder, "0.1", --loss, "0.001", --duplicates, "0.001"]
    depends_on: [producer]
    healthcheck:
      disable: true

volumes:
  kafka:
  postgres:
  state:
