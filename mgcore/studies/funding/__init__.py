"""What tariff or grant pays for the whole project, and what everyone who pays for it earns."""
