"""Runs a sentence model in ONNX format, from Hugging Face or from a folder."""

import hashlib
import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np

from citewire.index.matrices import Floats
from citewire.model.errors import CitewireError

_MAX_TOKENS = 256
_NETWORKS = ("onnx/model_quantized.onnx", "onnx/model.onnx")
"""The first that a model has is used."""
_PINNED = {"Xenova/all-MiniLM-L6-v2": "751bff37182d3f1213fa05d7196b954e230abad9"}
"""The blend's weights were learned with this revision."""
_NO_REPORTS = ("ORT_DISABLE_TELEMETRY", "HF_HUB_DISABLE_TELEMETRY", "HF_HUB_DISABLE_XET")
"""Without these, the libraries report to their makers. Xet is a downloader with its own reports."""


def identity(model: str) -> str:
    """Returns a text that differs whenever the model's vectors would."""
    return f"{model} {_PINNED.get(model, '')} {_MAX_TOKENS}"


def load(model: str, offline: bool) -> Callable[[str], Floats]:
    """Returns a function that embeds one text. `model` is a folder, `name` or `name@revision`."""
    os.environ.update(dict.fromkeys(_NO_REPORTS, "1"))  # They are read on import.
    try:
        import onnxruntime
        from tokenizers import Tokenizer, Truncation
    except ImportError as error:
        raise CitewireError(
            f"{error.name} is not installed, and exists only for some systems. "
            "Install it, or set CITEWIRE_EMBEDDING_MODEL to off."
        ) from None

    onnxruntime.disable_telemetry_events()  # A program that uses Citewire may have imported it.
    tokenizer = Tokenizer.from_file(_file(model, ["tokenizer.json"], offline)).compile()
    network = _file(model, _NETWORKS, offline)
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = int(os.environ.get("OMP_NUM_THREADS", 0))
    session = onnxruntime.InferenceSession(network, options, ["CPUExecutionProvider"])

    def embed(text: str) -> Floats:
        # One text at a time: a quantised model's result depends on the rest of its batch.
        text = text.encode(errors="replace").decode()
        tokens = tokenizer.encode(text, padding=None, truncation=Truncation(_MAX_TOKENS))
        ids = np.array([tokens.ids], np.int64)
        given = {"input_ids": ids, "attention_mask": np.ones_like(ids), "token_type_ids": 0 * ids}
        states = session.run(None, {i.name: given[i.name] for i in session.get_inputs()})[0]
        mean: Floats = states[0].mean(axis=0)
        return mean

    return embed


def _file(model: str, choices: Sequence[str], offline: bool) -> str:
    """Returns the first of these files that the model has. It downloads only if none is here."""
    if Path(model).is_dir():
        files = [Path(model, choice) for choice in choices]
        return str(next(filter(Path.exists, files), files[0]).resolve(strict=True))
    from huggingface_hub import hf_hub_download, try_to_load_from_cache

    name, _, revision = model.partition("@")
    revision = revision or _PINNED.get(name, "main")
    for choice in choices:
        file = try_to_load_from_cache(name, choice, revision=revision)
        if isinstance(file, str) and _is_intact(Path(file)):
            return file
    if offline:
        raise FileNotFoundError(model)
    download = partial(hf_hub_download, name, revision=revision, force_download=True)
    for choice in choices[:-1]:
        with suppress(Exception):  # The hub's errors share no class. The last try reports them.
            return download(choice)
    return download(choices[-1])


def _is_intact(file: Path) -> bool:
    """Damaged weights would load without complaint, and give wrong vectors.

    In the hub's cache, a file links to one that is named by its SHA-256, or by its hash in Git.
    """
    if not file.is_symlink():
        return True
    content = file.read_bytes()
    in_git = hashlib.sha1(b"blob %d\0" % len(content) + content)
    return file.readlink().name in (hashlib.sha256(content).hexdigest(), in_git.hexdigest())
