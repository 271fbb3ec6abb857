"""Small shared tools: checks of arguments, errors, files and progress bars. Private."""
