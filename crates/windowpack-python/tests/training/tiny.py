"""A tiny model and data set, and a way to run a function on two ranks."""

import os
import socket
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import torch
from datasets import Dataset
from transformers import AutoConfig, AutoModelForCausalLM

CAPACITY, VOCABULARY, SECONDS = 48, 200, 240
RANDOM = np.random.default_rng(0)
LENGTHS = RANDOM.integers(3, 40, 62)
# A sample's first token is its index.
SAMPLES = [[index, *RANDOM.integers(0, VOCABULARY, n - 1)] for index, n in enumerate(LENGTHS)]
MASKS = [[int(place >= n // 2) for place in range(n)] for n in LENGTHS]
DATA = Dataset.from_dict({"input_ids": SAMPLES})
MASKED = DATA.add_column("completion_mask", MASKS).add_column("source", ["web"] * len(DATA))
EVERY_SAMPLE = list(range(len(SAMPLES)))


def indices(batch):
    return batch["input_ids"][batch["position_ids"] == 0].tolist()


def tiny_model(kind="llama", **options):
    torch.manual_seed(0)
    shape = {"hidden_size": 32, "intermediate_size": 32, "num_hidden_layers": 2}
    heads = {"num_attention_heads": 2, "num_key_value_heads": 2}
    config = AutoConfig.for_model(
        kind, **({"vocab_size": VOCABULARY, "initializer_range": 0.5} | shape | heads | options)
    )
    return AutoModelForCausalLM.from_config(config)


def mean_loss(model, batches):
    """Over all predicted tokens."""
    weights = [(batch["labels"][0, 1:] != -100).sum() for batch in batches]
    with torch.no_grad():
        losses = [model(**batch).loss for batch in batches]
    return float(sum(map(torch.mul, losses, weights)) / sum(weights))


def loss_apart(is_masked):
    """With each sample in a batch of its own, made without windowpack."""
    batches = []
    for sample, mask in zip(SAMPLES, MASKS, strict=True):
        tokens, is_prompt = torch.tensor([sample]), torch.tensor([mask]) == 0
        batches.append(
            {"input_ids": tokens, "labels": tokens.masked_fill(is_prompt & is_masked, -100)}
        )
    return mean_loss(tiny_model(), batches)


def end_rank():
    """Gloo's threads may free a tensor while Python shuts down, which aborts the process."""
    torch.distributed.barrier()
    sys.stdout.flush()
    os._exit(0)


def on_two_ranks(function, folder):
    """Calls `function(folder)` in two processes that talk through gloo on loopback, and kills both
    as soon as one fails or hangs."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        port = server.getsockname()[1]
    shared = os.environ | {
        "MASTER_ADDR": "127.0.0.1",
        "MASTER_PORT": str(port),
        "WORLD_SIZE": "2",
        "LOCAL_WORLD_SIZE": "2",
        "ACCELERATE_USE_CPU": "true",
        "OMP_NUM_THREADS": "1",
        "GLOO_SOCKET_IFNAME": "lo0" if sys.platform == "darwin" else "lo",
    }
    module, call = function.__module__, f"{function.__name__}({str(folder)!r})"
    program = f"import tiny, {module}; {module}.{call}; tiny.end_rank()"
    ranks = [
        subprocess.Popen(
            [sys.executable, "-c", program],
            cwd=Path(__file__).parent,
            env=shared | {"RANK": rank, "LOCAL_RANK": rank},
        )
        for rank in "01"
    ]
    try:
        deadline = time.monotonic() + SECONDS
        while (codes := [rank.poll() for rank in ranks]) != [0, 0]:
            assert not any(codes), f"the ranks ended with {codes}"
            assert time.monotonic() < deadline, "a rank hangs"
            time.sleep(0.1)
    finally:
        for rank in ranks:
            rank.kill()
