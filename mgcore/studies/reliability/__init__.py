"""What a design really delivers: in dull years, and when parts break down."""
