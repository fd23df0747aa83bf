"""The gRPC service. Its public face is `equicore serve` and the protos; these modules are internal."""
