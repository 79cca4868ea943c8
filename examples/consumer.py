"""Prints paper orders as they come. Needs pika, and ConnectionStrings__RabbitMq set as for the daemon."""
import json
import os
from decimal import Decimal

import pika

channel = pika.BlockingConnection(pika.URLParameters(os.environ["ConnectionStrings__RabbitMq"])).channel()
channel.basic_qos(prefetch_count=16)

# A rebalance can arrive more than once. A consumer that acts on orders keeps this in its own database.
seen = set()
for delivery, _, body in channel.consume("gasstorage.rebalances.paper"):
    rebalance = json.loads(body, parse_float=Decimal)
    if rebalance["rebalanceId"] not in seen:
        seen.add(rebalance["rebalanceId"])
        for order in rebalance["orders"]:
            print(f"{rebalance['facility']} #{rebalance['sequence']}: "
                  f"{order['side']} {order['lots']} {order['symbol']} at {order['limitPrice']}", flush=True)
    channel.basic_ack(delivery.delivery_tag)
