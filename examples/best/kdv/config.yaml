initial_values: {amplitude: 12.0}
