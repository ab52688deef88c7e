"""The browser workbench: a local server, its worker processes and the page."""
