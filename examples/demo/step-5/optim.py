stages = [{"method": "lm", "steps": 100, "tolerance": 1e-7}]
