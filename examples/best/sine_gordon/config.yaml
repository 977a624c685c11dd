initial_values: {omega: 0.6}
