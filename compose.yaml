x-dsvm: &dsvm
  build: .
  environment:
    DSVM_REDIS_URL: redis://redis:6379/0
  depends_on:
    redis:
      condition: service_healthy
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  restart: unless-stopped

services:
  web:
    <<: *dsvm
    ports: ["8050:8050"]

  worker:
    <<: *dsvm
    command: [dsvm, worker]
    healthcheck:
      disable: true # the image's check is for the web server

  redis:
    image: redis:7-alpine
    # Everything in it can be made again, so nothing is saved. Only keys that expire are evicted, never the queues.
    command: [redis-server, --save, "", --maxmemory, 500mb, --maxmemory-policy, volatile-lru]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s
    restart: unless-stopped
