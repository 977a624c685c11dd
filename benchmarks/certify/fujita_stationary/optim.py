stages = [{"method": "lm", "steps": 200}]
