stages = [
    {
        "method": "lm",
        "window": [0.7, 0.93],
        "steps": 6,
        "freeze": ["T", "alpha", "beta", "gamma", "lag", "d"],
    },
    {"method": "lm", "steps": 8, "freeze": ["T", "alpha", "beta", "gamma", "lag", "d"]},
    {"method": "lm", "steps": 100, "seconds": 15, "freeze": ["alpha"]},
]
