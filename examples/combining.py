"""User process 48 as an integration test, with this program as the dispatcher.

Start `etcs-lab`, then: python examples/combining.py 127.0.0.1:8026 [TOKEN]
"""

import sys
from pathlib import Path

import grpc

sys.path.append(str(Path(__file__).resolve().parent.parent / "proto"))
api, services = grpc.protos_and_services("etcs_lab/api/v1/lab.proto")

lab = services.LabStub(grpc.insecure_channel(sys.argv[1]))
token = [("authorization", f"Bearer {it}") for it in sys.argv[2:]]


def until(event: str) -> None:
    progress = lab.RunUntil(api.RunUntilRequest(event=event, within_s=600), metadata=token)
    print(f"{progress.tick / 10:6.1f} s  {event}")


def set_route(route: str, kind: str = "ROUTE_KIND_NORMAL") -> None:
    command = {"console": {"set_route": {"route": route, "kind": kind}}}
    lab.Act(api.ActRequest(seat="dispatcher", input=command), metadata=token)


spec = {"scenario": "combine-opposite", "seed": 1}
lab.Load(api.LoadRequest(spec=spec, held_seats=["dispatcher"]), metadata=token)
for name in ["101-103", "103-A", "A-1E", "204-202", "202-B"]:
    set_route(name)
    until(f"route {name} is locked")

until("4074 enters track 1")
until("4074 is known to the RBC to stand still")
set_route("B-1W", "ROUTE_KIND_ON_SIGHT")
until("4074 couples with 4206")
until("4074 has Start selected")
set_route("1W-104")

lab.RunUntil(api.RunUntilRequest(finished=True), metadata=token)
verdict = lab.GetVerdict(api.GetVerdictRequest(), metadata=token)
print("passed" if verdict.passed else "\n".join(verdict.failures))
sys.exit(0 if verdict.passed else 1)
