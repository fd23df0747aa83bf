"""The generated stubs (`v1`), which are public, and the internal codec between them and the library's types."""

SERVICE = "equicore.v1.EquicoreService"
ERROR_DOMAIN = "equicore"

# Headers.
REQUEST_ID = "x-request-id"
REQUEST_ID_PATTERN = "[A-Za-z0-9._:-]{1,128}"
TOPIC = "equicore-topic"  # lets a balancer send a topic's calls to one replica
LEASE = "equicore-lease"  # set by such a balancer: the seconds after which a subscriber must come through it again
CALL_KEY = "equicore-call-key"  # set by a balancer that retries: the idempotency key of a request that has none
