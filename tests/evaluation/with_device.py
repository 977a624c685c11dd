"""The evaluator's preload where torch has a device, as it has on a Mac."""

import importlib

import torch

torch.utils.backend_registration._setup_privateuseone_for_python_backend()
importlib.import_module("asys_mcp.evaluation.confined.preload")
