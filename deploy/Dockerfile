# From the root of a checkout:
#   docker build -f deploy/Dockerfile -t freshet-job:0.2.0 .              Flink with the job in it
#   docker build -f deploy/Dockerfile -t freshet:0.2.0 --target tools .   the command line and gateway
FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /src
COPY . .
RUN --mount=type=cache,target=/root/.m2 \
    mvn -B -q package -Dmaven.test.skip -pl job/tools/archives -am \
    && mkdir /opt/freshet \
    && tar -xzf target/freshet-[0-9]*.tar.gz -C /opt/freshet --strip-components 1

FROM eclipse-temurin:17-jre AS tools
COPY --from=build /opt/freshet /opt/freshet
USER 9999
ENTRYPOINT ["/opt/freshet/deploy/freshet"]

FROM flink:2.2.1-java17 AS job
# Flink's standalone-job looks in usrlib. The Kubernetes operator mounts an empty folder over that,
# and takes the jar from jarURI, so it is kept elsewhere too.
COPY --from=build /opt/freshet/freshet-job.jar /opt/flink/usrlib/freshet-job.jar
COPY --from=build /opt/freshet/freshet-job.jar /opt/freshet/freshet-job.jar
# A new volume takes its owner from the folder that it covers.
USER root
RUN install -d -o flink -g flink /state
USER flink
