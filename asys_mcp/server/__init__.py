"""The MCP server: five tools over `search`, what a worker reads, and the transports."""
