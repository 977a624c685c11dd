stages = [{"method": "lbfgs", "tolerance": 0}]
