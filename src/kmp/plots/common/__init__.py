"""What the figures share: their runs, panels, colours, marks, legends and saving. Private."""
