"""check_model, against models that do and that do not keep sequences apart."""

import pytest
import torch
from tiny import SAMPLES, tiny_model
from transformers import AutoConfig, AutoModelForMaskedLM, AutoModelForSequenceClassification

from windowpack import Collator, check_model

EXPERTS = {"num_experts": 4, "num_experts_per_tok": 2, "moe_intermediate_size": 16}
MODELS = {
    "llama": {},
    "gpt2": {},
    "gpt_neox": {},
    "mistral": {},
    "qwen3": {},
    "qwen3_moe": EXPERTS,
    "gemma3_text": {},
    "bloom": {},
    "mpt": {},
    "mamba": {},
    "lfm2": {"layer_types": ["conv", "full_attention"]},
    "bamba": {"attn_layer_indices": [1], "mamba_n_heads": 4, "mamba_d_state": 8},
    "qwen3_next": EXPERTS | {"layer_types": ["linear_attention", "full_attention"]},
}


def is_confirmed(model):
    try:
        check_model(model)
    except ValueError as error:
        assert type(model).__name__ in str(error)
        return False
    return True


@pytest.mark.parametrize("kind", MODELS)
def test_the_verdict_agrees_with_the_logits_of_whole_samples(kind):
    model, samples = tiny_model(kind, **MODELS[kind]).eval(), SAMPLES[:4]
    with torch.no_grad():
        apart = torch.cat([model(torch.tensor([it])).logits for it in samples], dim=1)
        try:
            packed = model(**Collator(packed=False)(samples)).logits
        except ValueError as refusal:
            # Given the boundaries, hybrids refuse to run without the kernels that heed them.
            assert "packed sequences" in str(refusal) and not is_confirmed(model)
            return
    assert is_confirmed(model) == torch.allclose(apart, packed, atol=2e-3)


@pytest.mark.parametrize("dtype", [torch.float32, torch.bfloat16])
@pytest.mark.parametrize(
    ("kind", "is_apart"), [("llama", True), ("qwen3_moe", True), ("bloom", False), ("mpt", False)]
)
def test_small_weights_and_coarse_numbers_hide_nothing(kind, is_apart, dtype):
    model = tiny_model(kind, initializer_range=0.02, **MODELS[kind]).to(dtype)
    assert is_confirmed(model) == is_apart


@pytest.mark.parametrize("dtype", [torch.float32, torch.bfloat16])
@pytest.mark.parametrize("kind", ["modernbert", "distilbert"])
def test_an_encoder_that_sees_its_neighbours_is_refused(kind, dtype):
    torch.manual_seed(0)
    sizes = {"hidden_size": 32, "intermediate_size": 32, "num_hidden_layers": 2}
    config = AutoConfig.for_model(kind, num_attention_heads=2, **sizes)
    assert not is_confirmed(AutoModelForMaskedLM.from_config(config).to(dtype))


LONGROPE = {"rope_type": "longrope", "short_factor": [1.0] * 8, "long_factor": [4.0] * 8}


@pytest.mark.parametrize(
    ("kind", "options", "limit"),
    [
        ("phi3", {"rope_parameters": LONGROPE, "original_max_position_embeddings": 64}, 64),
        ("llama", {"rope_parameters": {"rope_type": "dynamic", "factor": 4.0}}, 256),
    ],
)
def test_positions_that_scale_with_the_longest_sequence(kind, options, limit):
    model = tiny_model(kind, max_position_embeddings=256, pad_token_id=0, **options).eval()

    def beside(length):
        return model(**Collator(packed=False)([SAMPLES[0], [1] * length])).logits[0, :3]

    before = beside(limit)
    assert not torch.allclose(before, beside(2 * limit), atol=2e-3)
    check_model(model, limit)
    with pytest.raises(ValueError, match=f"beside one of {2 * limit} tokens"):
        check_model(model, 2 * limit)
    assert is_confirmed(model) == (limit == 256) and torch.equal(before, beside(limit))


def test_the_model_stays_as_it_was():
    model = tiny_model(attention_dropout=0.5)
    model.lm_head.eval()
    check_model(model)
    assert model.training and model.model.training and not model.lm_head.training


def test_a_classifier_is_refused():
    model = AutoModelForSequenceClassification.from_config(tiny_model().config)
    with pytest.raises(ValueError, match="no output for each token"):
        check_model(model)
