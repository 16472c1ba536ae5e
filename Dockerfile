FROM maven:3.9.9-eclipse-temurin-17 AS build
WORKDIR /src
COPY . .
RUN --mount=type=cache,target=/root/.m2 mvn -B -q package -pl dist -am -Dmaven.test.skip -Dquick

# The services alone: there is no embedded broker or database in this image.
FROM eclipse-temurin:17.0.15_6-jre-jammy
RUN useradd --uid 10001 --user-group --create-home --home-dir /var/lib/millrace millrace
COPY --from=build /src/dist/target/image /opt/millrace
USER 10001
WORKDIR /var/lib/millrace
ENV JAVA_OPTS=-XX:MaxRAMPercentage=60
ENTRYPOINT ["/opt/millrace/bin/millrace"]
CMD ["--help"]
