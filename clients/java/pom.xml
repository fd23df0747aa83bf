<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>example</groupId>
  <artifactId>equicore-caller</artifactId>
  <version>1</version>

  <properties>
    <grpc.version>1.85.1</grpc.version>
    <protobuf.version>4.36.2</protobuf.version>
    <maven.compiler.release>17</maven.compiler.release>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
  </properties>

  <dependencies>
    <dependency><groupId>com.google.protobuf</groupId><artifactId>protobuf-java</artifactId><version>${protobuf.version}</version></dependency>
    <dependency><groupId>io.grpc</groupId><artifactId>grpc-netty-shaded</artifactId><version>${grpc.version}</version></dependency>
    <dependency><groupId>io.grpc</groupId><artifactId>grpc-protobuf</artifactId><version>${grpc.version}</version></dependency>
    <dependency><groupId>io.grpc</groupId><artifactId>grpc-stub</artifactId><version>${grpc.version}</version></dependency>
    <!-- The two generators, which buf runs. -->
    <dependency>
      <groupId>com.google.protobuf</groupId><artifactId>protoc</artifactId><version>${protobuf.version}</version>
      <type>exe</type><classifier>${os.detected.classifier}</classifier><scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>io.grpc</groupId><artifactId>protoc-gen-grpc-java</artifactId><version>${grpc.version}</version>
      <type>exe</type><classifier>${os.detected.classifier}</classifier><scope>provided</scope>
    </dependency>
  </dependencies>

  <build>
    <extensions>
      <extension><groupId>kr.motd.maven</groupId><artifactId>os-maven-plugin</artifactId><version>1.7.1</version></extension>
    </extensions>
    <plugins>
      <plugin>
        <artifactId>maven-antrun-plugin</artifactId>
        <version>3.2.0</version>
        <executions>
          <execution>
            <phase>generate-sources</phase>
            <goals><goal>run</goal></goals>
            <configuration>
              <target>
                <copy tofile="target/tools/protoc">
                  <fileset dir="${settings.localRepository}/com/google/protobuf/protoc/${protobuf.version}" includes="*${os.detected.classifier}.exe"/>
                </copy>
                <copy tofile="target/tools/protoc-gen-grpc-java">
                  <fileset dir="${settings.localRepository}/io/grpc/protoc-gen-grpc-java/${grpc.version}" includes="*${os.detected.classifier}.exe"/>
                </copy>
                <chmod dir="target/tools" includes="*" perm="+x"/>
                <exec executable="buf" failonerror="true"><arg value="generate"/></exec>
                <mkdir dir="target/classes"/>
                <copy todir="target/lib" flatten="true"><path refid="maven.runtime.classpath"/></copy>
              </target>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <version>3.13.0</version>
        <configuration>
          <compileSourceRoots>
            <root>${project.basedir}/src/main/java</root>
            <root>${project.build.directory}/generated-sources/protobuf</root>
          </compileSourceRoots>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
