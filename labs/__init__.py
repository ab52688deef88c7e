"""The laboratory manual's labs 1, 2 and 4: readings → results."""
