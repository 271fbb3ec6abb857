"""What the figures share: style, colours, labels, and saving. Private."""
