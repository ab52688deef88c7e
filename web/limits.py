"""What one request may cost."""

MOST_UPLOAD_BYTES = 15_000_000
MOST_NODES = 250_000  # the page draws every triangle itself
MOST_SECONDS = 300
