"""What one visitor holds, and how visitors share the server."""
