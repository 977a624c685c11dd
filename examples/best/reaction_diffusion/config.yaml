initial_values: {growth: 0.9}
