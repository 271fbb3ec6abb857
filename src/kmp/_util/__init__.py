"""Small tools that know nothing of the physics: arguments, errors, files and progress. Private."""
