"""What the commands show: terminal text, JSON, JUnit and HTML."""
