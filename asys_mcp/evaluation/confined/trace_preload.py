"""The least that a sandbox must do before it is confined, if it only traces."""

from importlib import import_module

from asys_mcp.evaluation.confined.uncompiled import import_torch

torch = import_torch()
torch.set_num_threads(1)
torch.set_default_dtype(torch.float64)
import_module("asys_mcp.evaluation.confined.trace_entry")

FORK_HAZARD = import_module("asys_mcp.evaluation.confined.accelerators").fork_hazard()

# Autograd's first run counts the devices and starts their threads, and seeding makes their generators.
# Neither is repeated, so a confined child needs no device file and no service of the system.
torch.manual_seed(0)
torch.ones((), requires_grad=True).exp().backward()
