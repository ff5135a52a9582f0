"""A driver on the bus, in place of the simulated one. It starts a mission and runs to the end of its authority.

etcs-lab up procedures/departure --listen tcp/127.0.0.1:7447 --place driver_seat/0=python
python examples/driver.py tcp/127.0.0.1:7447
"""

import json
import os
import queue
import random
import sys
from pathlib import Path
from typing import Any

import grpc
import zenoh

sys.path.append(str(Path(__file__).resolve().parent.parent / "proto"))
bus = grpc.protos("etcs_lab/v1/bus.proto")

NAME, INSTANCE = "python", random.getrandbits(63) + 1
# The ticks from one act to the next. By then the display has answered.
PACE = 5
# What to touch in each window of the start of mission, in this order.
TOUCHES = [
    ("driver-id", ["key-7", "field-driver-id"]),
    ("main", ["train-data"]),
    ("train-data", ["field-length", "field-max-speed", "entry-complete"]),
    ("train-data-validation", ["key-yes", "field-validation"]),
    ("running-number", ["key-1", "field-running-number"]),
    ("main", ["start"]),
]


class Driver:
    """Sits in cab A of the first unit."""

    def __init__(self) -> None:
        self.touches = [(window, button) for window, buttons in TOUCHES for button in buttons]
        self.opening: list[dict[str, Any]] = [{"enter": "CAB_A"}, {"lever": -0.5}, {"control_current": True}]
        self.screen: Any = None
        self.gauge: Any = None

    def step(self, tick: int, inbox: list[Any]) -> list[dict[str, Any]]:
        """Gives `CabInput`s. A view holds only the parts that have changed."""
        for mail in inbox:
            self.screen = mail.cab_view.screen if mail.cab_view.HasField("screen") else self.screen
            view = mail.cab_motion if mail.HasField("cab_motion") else mail.cab_view
            self.gauge = view.gauge if view.HasField("gauge") else self.gauge
        if tick % PACE:
            return []
        if self.opening or not self.screen:
            opening, self.opening = self.opening, []
            return opening
        if self.touches:
            window, button = self.touches[0]
            if self.screen.window.id == window and any(
                it.id == button and it.enabled for it in self.screen.buttons
            ):
                return [{"touch": self.touches.pop(0)[1]}]
            return []
        is_near_the_end = self.gauge.HasField("target_distance_m") and self.gauge.target_distance_m < 120
        wanted_kmh = 0 if is_near_the_end else min(40, self.gauge.permitted_kmh - 10)
        lever = max(-0.8, min(0.8, (wanted_kmh - self.gauge.speed_kmh) / 5)) if wanted_kmh > 0 else -0.6
        return [{"reverser": "REVERSER_FORWARD"}, {"lever": lever}]


def publish(key: str, run: int, **body: Any) -> None:
    message = bus.BusMessage(run=run, **body).SerializeToString()
    session.put(f"etcs-lab/v1/{key}", message, congestion_control=zenoh.CongestionControl.BLOCK, express=True)


def answer(run: int, advance: Any, inputs: list[dict[str, Any]]) -> None:
    sent = []
    if inputs:
        seat = {"from_role": "ROLE_DRIVER_SEAT", "to_role": "ROLE_DMI"}
        mail = [{**seat, "sequence": index, "cab_input": it} for index, it in enumerate(inputs)]
        batch = {"tick": advance.tick, "sender": NAME, "receiver": "dmi", "mail": mail}
        publish("mail/lab" if "dmi" in advance.absent else "mail/dmi", run, batch=batch)
        sent.append({"receiver": "dmi", "messages": len(mail)})
    wake = (advance.tick // PACE + 1) * PACE
    publish("report", run, done={"tick": advance.tick, "host": NAME, "sent": sent, "wake": wake})


settings = {
    "mode": "client",
    "connect": {"endpoints": [sys.argv[1]], "timeout_ms": -1, "exit_on_failure": False},
}
session = zenoh.open(
    zenoh.Config.from_json5(json.dumps({**settings, "scouting": {"multicast": {"enabled": False}}}))
)
messages: queue.Queue[bytes] = queue.Queue(1024)
for kind in ("control", "mail"):
    session.declare_subscriber(f"etcs-lab/v1/{kind}/{NAME}", lambda it: messages.put(it.payload.to_bytes()))

run, driver, due = 0, Driver(), None
batches: dict[tuple[str, int], Any] = {}
while True:
    try:
        message = bus.BusMessage.FromString(messages.get(timeout=0.25))
    except queue.Empty:
        publish("report", run, hello={"host": NAME, "instance": INSTANCE, "pid": os.getpid()})
        continue
    if message.setup.instance == INSTANCE and message.run != run:
        run, driver, due, batches = message.run, Driver(), None, {}
    elif message.run == run and message.HasField("batch"):
        batches[message.batch.sender, message.batch.tick + 1] = message.batch
    elif message.run == run and message.advance.instance == INSTANCE:
        due = message.advance
    if due is not None and all((sender, due.tick) in batches for sender in due.senders):
        inbox = [mail for sender in due.senders for mail in batches.pop((sender, due.tick)).mail]
        answer(run, due, driver.step(due.tick, inbox))
        due = None
