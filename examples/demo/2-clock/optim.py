stages = [{"method": "lm", "steps": 60}]
