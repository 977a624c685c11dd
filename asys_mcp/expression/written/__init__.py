"""A formula as it was written: with sums, recurrences, functions, derivatives and complex numbers.

The graph is what is fitted and scored. This form is only printed, and only once it is seen to agree with it.
"""
