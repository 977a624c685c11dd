"""Agentic symbolic search for formulas that solve PDEs, served over MCP."""
