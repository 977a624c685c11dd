"""The search itself: runs, assignments, ratings, the queue of fits, and launching workers."""
