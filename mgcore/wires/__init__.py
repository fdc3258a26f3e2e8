"""The low-voltage lines of one village: poles, routes, cables and phases. It works in metres, on plain arrays."""
