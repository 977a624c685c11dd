stages = [{"method": "lm", "steps": 10}]
