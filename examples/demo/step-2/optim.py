stages = [
    {"method": "lm", "steps": 6, "freeze": ["T", "beta", "gamma", "lags"]},
    {"method": "lm", "steps": 150},
]
