"""From users' files to branches, centers and distances."""
