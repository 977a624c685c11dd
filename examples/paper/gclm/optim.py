stages = [{"method": "lbfgs"}]
