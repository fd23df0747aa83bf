#!/bin/bash
# Runs Envoy with these arguments, and drains it on SIGTERM. By itself, Envoy would cut every call at once.
delay=${DRAIN_DELAY_SECONDS:-0} # for a balancer in front to forget this Envoy
limit=${DRAIN_SECONDS:-20}      # for calls to finish; subscriptions never do, and resume elsewhere

admin() {
  exec 3<>"/dev/tcp/127.0.0.1/${ADMIN_PORT:-9901}" &&
    printf '%s HTTP/1.1\r\nHost: envoy\r\nContent-Length: 0\r\nConnection: close\r\n\r\n' "$1" >&3 &&
    cat <&3
}

drain() {
  sleep "$delay"
  (admin "POST /drain_listeners?graceful") >/dev/null
  local end=$((SECONDS + limit))
  while ((SECONDS < end)) && (admin "GET /stats?filter=http.equicore.downstream_rq_active") | grep -q 'active: [1-9]'; do
    sleep 0.2
  done
  kill "$envoy"
}

envoy --disable-hot-restart --drain-strategy immediate --drain-time-s 1 "$@" &
envoy=$!
trap 'drain; wait "$envoy"; exit' TERM INT
wait "$envoy"
