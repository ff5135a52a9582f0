"""Asks a lab by reflection what it serves, with its token and without."""

import sys

import grpc
from grpc_reflection.v1alpha import reflection_pb2, reflection_pb2_grpc

stub = reflection_pb2_grpc.ServerReflectionStub(grpc.insecure_channel(sys.argv[1]))
questions = [{"list_services": ""}, {"file_containing_symbol": "etcs_lab.api.v1.Lab"}]


def ask(token):
    requests = (reflection_pb2.ServerReflectionRequest(**it) for it in questions)
    return list(stub.ServerReflectionInfo(requests, metadata=[("authorization", f"Bearer {token}")]))


services, file = ask(sys.argv[2])
assert {"etcs_lab.api.v1.Lab", "grpc.health.v1.Health"} <= {
    it.name for it in services.list_services_response.service
}
assert b"RunUntil" in file.file_descriptor_response.file_descriptor_proto[0]
try:
    ask("wrong")
    sys.exit("a wrong token was let in")
except grpc.RpcError as error:
    assert error.code() == grpc.StatusCode.UNAUTHENTICATED
