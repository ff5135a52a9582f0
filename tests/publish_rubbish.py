"""Sends the lab one malformed message, and the RBC one that is malformed and one that is oversized."""

import json
import sys

import zenoh

settings = {
    "mode": "client",
    "connect": {"endpoints": [sys.argv[1]]},
    "scouting": {"multicast": {"enabled": False}},
}
# A `Hello` in good form, but for its host's name of 32 MiB.
oversized = b"\x12\x85\x80\x80\x10" + b"\x0a\x80\x80\x80\x10" + b"x" * (32 << 20)
with zenoh.open(zenoh.Config.from_json5(json.dumps(settings))) as session:
    for key, payload in [("report", b"\xff\xff"), ("control/rbc", b"\xff\xff"), ("control/rbc", oversized)]:
        session.put(f"etcs-lab/v1/{key}", payload, congestion_control=zenoh.CongestionControl.BLOCK)
    # The answer comes after the router has read all of the above.
    list(session.get("etcs-lab/v1/nothing", timeout=120, congestion_control=zenoh.CongestionControl.BLOCK))
