version: v2
clean: true
inputs:
  - directory: ../../protos
# The protos set no language options. Managed mode gives each message a class of its own, in this package.
managed:
  enabled: true
  override:
    - file_option: java_package_prefix
      value: example
    - file_option: java_multiple_files
      value: true
plugins:
  - protoc_builtin: java
    protoc_path: target/tools/protoc
    out: target/generated-sources/protobuf
  - local: target/tools/protoc-gen-grpc-java
    out: target/generated-sources/protobuf
