# config.yaml holds the values that the search fitted, so one step is enough.
stages = [{"method": "lm", "steps": 1}]
