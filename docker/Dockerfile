FROM eclipse-temurin:17-jdk AS build
WORKDIR /source
COPY . .
RUN ./mvnw --batch-mode --quiet -Dmaven.test.skip=true package

FROM eclipse-temurin:17-jre
RUN useradd --system --uid 10001 headgate && install -d -o headgate /data
COPY --from=build /source/streams-app/target/lib /opt/headgate/lib
COPY --from=build /source/streams-app/target/headgate.jar /opt/headgate/
USER 10001
WORKDIR /data
VOLUME /data
EXPOSE 8080 9464
ENTRYPOINT ["java", "-XX:MaxRAMPercentage=70", "-jar", "/opt/headgate/headgate.jar"]
CMD ["run"]
