import torch


class Candidate(torch.nn.Module):
    """A blend from the initial phase to a curve given by a cosine series in the polar angle."""

    def __init__(self, config):
        super().__init__()
        radius = torch.zeros(2 + config["size"] // 2, 3 + config["size"])
        radius[0, 0], radius[0, 2] = 2.5, 0.7
        self.radius = torch.nn.Parameter(radius)
        self.log_rate = torch.nn.Parameter(torch.tensor(1.5))
        self.sharpness = torch.nn.Parameter(torch.zeros(2))

    def forward(self, points):
        x, y, s = points[:, 0], points[:, 1], points[:, 2] / 8
        width = 2**0.5 * 0.04
        first = (0.22 - torch.hypot(x + 0.15, y - 0.02)) / width
        second = (0.18 - torch.hypot(x - 0.18, y + 0.03)) / width
        phase = torch.logsumexp(2 * torch.stack([first, second, first + second]), dim=0) / 2
        rho = torch.sqrt(x**2 + y**2 + 1e-3)
        k = torch.arange(self.radius.shape[1])
        angle = torch.atan2(y, x)[:, None] + 0.15
        modes = torch.cos(k * angle) * torch.tanh(100 * (x**2 + y**2))[:, None] ** k.clamp(max=2)
        edge = 0.1 * (s[:, None] ** torch.arange(len(self.radius)) @ self.radius * modes).sum(1)
        later = (edge - rho) / width * torch.exp(self.sharpness[0] + self.sharpness[1] * s)
        memory = torch.exp(-torch.exp(self.log_rate) * s)
        return torch.tanh(memory * phase + (1 - memory) * later)
