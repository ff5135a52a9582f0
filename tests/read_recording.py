"""Reads a recording of `combine-opposite` with seed 5, by the schemas that it holds."""

import sys

from mcap.reader import make_reader
from mcap_protobuf.decoder import DecoderFactory

with open(sys.argv[1], "rb") as file:
    reader = make_reader(file, validate_crcs=True, decoder_factories=[DecoderFactory()])
    [run] = [it.decoded_message for it in reader.iter_decoded_messages(topics=["/run"])]
    assert (run.scenario, run.seed) == ("combine-opposite", 5)
    assert any("user process 48" in source.text for source in run.files)

    truths = [it.decoded_message.truth for it in reader.iter_decoded_messages(topics=["/mail/Truth"])]
    assert 25 < max(unit.speed_mps for truth in truths for unit in truth.units) < 37
    assert {record.name for record in reader.iter_metadata()} == {"etcs-lab", "etcs-lab/end"}
