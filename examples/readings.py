"""Publishes readings with nats-py, one of them bad, and reads the change feed and the rejected messages."""

import asyncio
import json
import os
import urllib.request
import uuid

import nats

ANNAL_URL = os.environ.get("ANNAL_URL", "http://127.0.0.1:9200")


def get(path):
    with urllib.request.urlopen(ANNAL_URL + path) as response:
        return json.load(response)


async def main():
    connection = await nats.connect(os.environ["NATS_URL"])
    inbox = connection.jetstream()
    rejections = await connection.subscribe("annal.rejected.readings")

    for celsius in [20.5, 21.0, "warm"]:
        headers = {
            "Annal-Id": "boiler",
            "Annal-Actor": "sensor-7",
            # With an id, a publish that timed out can be repeated without making a second version.
            "Nats-Msg-Id": str(uuid.uuid4()),
        }
        await inbox.publish("annal.index.readings", json.dumps({"celsius": celsius}).encode(), headers=headers)

    rejected = await rejections.next_msg(timeout=30)
    print("rejected", rejected.data.decode(), json.loads(rejected.headers["Annal-Error"])["type"])
    await connection.close()

    page = get("/readings/_changes")
    while page["changes"]:
        for change in page["changes"]:
            print(change["_id"], f"v{change['_version']}", change.get("_source"))
        page = get(f"/readings/_changes?since={page['cursor']}&wait=1s")


asyncio.run(main())
