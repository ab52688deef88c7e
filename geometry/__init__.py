"""From shapes to a labelled layout, and from the layout to a mesh."""
