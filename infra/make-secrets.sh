#!/bin/sh
# Run by docker compose before the servers. It makes each secret once, at random, so that none is published.
set -eu
cd "${1:-/secrets}"
for name in postgres rabbitmq operator reader grafana; do
  [ -s $name ] || od -An -N24 -tx1 /dev/urandom | tr -d ' \n' >$name
done

printf 'default_user = gasstorage\ndefault_pass = %s\n' "$(cat rabbitmq)" >rabbitmq.conf
echo '[rabbitmq_consistent_hash_exchange].' >rabbitmq-plugins
cat >gasstorage.json <<SETTINGS
{
  "ConnectionStrings": {
    "Postgres": "postgres://gasstorage:$(cat postgres)@postgres/gasstorage",
    "RabbitMq": "amqp://gasstorage:$(cat rabbitmq)@rabbitmq/"
  },
  "Api": {
    "Key": "$(cat operator)",
    "Keys": {
      "operator": { "Role": "operator", "Secret": "$(cat operator)" },
      "prometheus": { "Role": "reader", "Secret": "$(cat reader)" }
    }
  }
}
SETTINGS
# Each container runs as a user of its own.
chmod 644 ./*
