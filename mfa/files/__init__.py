"""From users' files to a study, and from a study to its file and its store."""
