"""What runs inside the sandbox, next to a worker's code. Nothing that it returns is trusted."""
