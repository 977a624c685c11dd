initial_values: {amplitude: 1.0000000000001203}
