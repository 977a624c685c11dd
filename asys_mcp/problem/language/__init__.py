"""The language of equations: text to tokens, tokens to a tree, and the tree to nodes of a graph."""
