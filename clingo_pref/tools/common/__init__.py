"""What several tools need. A tool may import from here, but never from another tool."""
