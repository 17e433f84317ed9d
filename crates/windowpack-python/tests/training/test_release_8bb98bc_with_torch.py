"""A program written against release 8bb98bc. It must keep working, so it is never edited."""

import pytest
import torch

from windowpack import Collator, check_model


def test_a_collator():
    batch = Collator(packed=False, round_up=2, pad_token_id=5)([[7], [8, 9]])
    assert batch["input_ids"].tolist() == [[7, 5, 8, 9]]
    assert batch["position_ids"].tolist() == [[0, 1, 0, 1]]
    assert batch["labels"].tolist() == [[-100, -100, -100, 9]]
    assert batch["cu_seq_lens_q"].tolist() == batch["cu_seq_lens_k"].tolist() == [0, 2, 4]
    assert (batch["max_length_q"], batch["max_length_k"], batch["use_cache"]) == (2, 2, False)
    assert batch["seq_idx"].tolist() == [[0, 0, 1, 1]]
    with pytest.raises(ValueError):
        Collator()([{"input_ids": [7]}])


def test_a_model_is_checked():
    from transformers import LlamaConfig, LlamaForCausalLM, LlamaForSequenceClassification

    torch.manual_seed(0)
    sizes = {"vocab_size": 200, "hidden_size": 32, "intermediate_size": 32}
    config = LlamaConfig(num_hidden_layers=1, num_attention_heads=2, **sizes)
    assert check_model(model=LlamaForCausalLM(config)) is None
    with pytest.raises(ValueError):
        check_model(LlamaForSequenceClassification(config))
