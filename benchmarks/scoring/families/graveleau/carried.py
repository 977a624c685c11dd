import torch


class Candidate(torch.nn.Module):
    """The initial profile, carried along by a map that sends the front to 1."""

    def __init__(self, config):
        super().__init__()
        count = 1 + config["size"]
        self.front = torch.nn.Parameter(torch.zeros(count))
        self.slope = torch.nn.Parameter(torch.zeros(count))
        self.shape = torch.nn.Parameter(torch.zeros(count, count + 1))

    def forward(self, points):
        r, s = points[:, :1], points[:, 1:] / 0.6200901157
        clock = s / (s + 0.2) * 1.2
        powers = clock ** torch.arange(len(self.front))
        radius = (1 - s) ** 0.9 * torch.exp(clock * (powers @ self.front[:, None]))
        depth = (r - radius).clamp(min=0)
        modes = (depth / (1 + depth)) ** torch.arange(self.shape.shape[1])
        bend = torch.exp(clock * ((powers @ self.shape - 1.0) * modes).sum(1, keepdim=True))
        slope = clock * torch.exp(powers @ self.slope[:, None])
        return 1.6 * (1 - torch.exp(-slope * depth - bend * (depth / 0.6) ** 2))
